"""Numbers, lists and users' text as they stand in a sentence."""

from __future__ import annotations

import math
import unicodedata
from collections.abc import Sequence

_DIRECTION_CONTROLS = frozenset("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069")
_CONTROL_CATEGORIES = ("Cc", "Cs", "Zl", "Zp")  # controls, surrogates, and separators of lines and paragraphs


def printable(text: str) -> str:
    """Give users' text without the control characters that a terminal would obey."""
    if text.isprintable():
        return text
    return "".join(" " if _is_control(character) else character for character in text)


def _is_control(character: str) -> bool:
    return unicodedata.category(character) in _CONTROL_CATEGORIES or character in _DIRECTION_CONTROLS


def significant(value: float | None, digits: int = 3) -> str:
    """Write a number to ``digits`` significant figures, and to at least four from a thousand up."""
    if value is None or math.isnan(value):
        return "-"
    if math.isinf(value):
        return "infinite"
    if value == 0:
        return "0"
    if not 1e-4 <= abs(value) < 1e12:
        return f"{value:.{digits - 1}e}"
    if abs(value) >= 1000:
        digits = max(digits, 4)
    rounded = float(f"{value:.{digits - 1}e}")
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(rounded))))
    return f"{rounded:,.{decimals}f}"


def percent(share: float) -> str:
    return "-" if math.isnan(share) else f"{share:.0%}"


def in_sentence(phrase: str) -> str:
    return phrase[:1].lower() + phrase[1:]


def capitalised(phrase: str) -> str:
    return phrase[:1].upper() + phrase[1:]


def listed(words: Sequence[str], most: int | None = None) -> str:
    """Join words as "a, b and c". The word "more" stands for those beyond the first ``most``."""
    if most is not None and len(words) > most:
        words = [*words[:most], "more"]
    all_but_last = ", ".join(words[:-1])
    return " and ".join(filter(None, (all_but_last, *words[-1:])))


def with_article(name: str) -> str:
    """Give the name of a class after "a" or "an"."""
    return f"{'an' if name[0].lower() in 'aeiou' else 'a'} {name}"


def kind_in_words(value: object) -> str:
    return "None" if value is None else with_article(type(value).__name__)
