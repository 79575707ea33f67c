"""Numbers, lists and users' text as they stand in a sentence."""

from __future__ import annotations

import math
import unicodedata
from collections.abc import Iterable, Sequence

NO_EFFECT = " had no effect."  # ends every note on an idle option
_DIRECTION_CONTROLS = frozenset("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069")


def printable(text: str) -> str:
    """Users' text without the control characters that a terminal would obey."""
    if text.isprintable():
        return text
    unsafe = ("Cc", "Cs", "Zl", "Zp")
    return "".join(" " if unicodedata.category(c) in unsafe or c in _DIRECTION_CONTROLS else c for c in text)


def significant(value: float | None, digits: int = 3) -> str:
    """A number for people: ``digits`` significant figures, and four from a thousand up."""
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


def after_number(unit: str) -> str:
    """A unit such as 1000 t would run into the number before it."""
    if unit.startswith("1000 "):
        return f"thousand {unit[5:]}"
    return f"x {unit}" if unit[:1].isdigit() else unit


def with_unit(value: float | None, unit: str) -> str:
    return f"{significant(value)} {after_number(unit)}".rstrip()


def span(low: float | None, high: float | None) -> str:
    return " to ".join(dict.fromkeys((significant(low), significant(high))))


def labelled(label: str, unit: str) -> str:
    return f"{label} ({unit})" if unit else label


def percent(share: float) -> str:
    return "-" if math.isnan(share) else f"{share:.0%}"


def chance(share: float) -> str:
    """A probability from replicates, which cannot show that anything is certain."""
    if share <= 0.005:
        return "under 1%"
    return "over 99%" if share >= 0.995 else percent(share)


def in_sentence(phrase: str) -> str:
    return phrase[:1].lower() + phrase[1:]


def capitalised(phrase: str) -> str:
    return phrase[:1].upper() + phrase[1:]


def listed(words: Sequence[str], most: int | None = None) -> str:
    """Those beyond the first ``most`` are only "more"."""
    if most is not None and len(words) > most:
        words = [*words[:most], "more"]
    return " and ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


def no_effect(reason: str, options: Sequence[str]) -> list[str]:
    """The note, if one is needed, that names options with nothing to act on."""
    names = listed([name.replace("_", " ") for name in options])
    return [f"{reason}, so {names}{NO_EFFECT}"] if names else []


def spans(years: Iterable[float]) -> str:
    """Years in words, with each run as its ends: 1990 to 1994 and 2001."""
    runs: list[list[int]] = []
    for year in sorted({int(year) for year in years}):
        if runs and runs[-1][-1] == year - 1:
            runs[-1].append(year)
        else:
            runs.append([year])
    words = [f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
    return listed(words if len(words) <= 6 else [*words[:5], "more"])
