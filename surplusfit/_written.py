"""Values as users write them in text: on the command line, or in a cell of a table of settings.

``place`` is the flag or the heading under which the text stands.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import TypeAlias

from .errors import DataError

WrittenPrior: TypeAlias = tuple[float, float] | dict[str, float]


def number(place: str, text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise DataError(f'{place} needs a number, with a decimal point, and got "{text}".') from None


def two_numbers(place: str, text: str, mark: str = ":", form: str = "NAME=LOW:HIGH") -> tuple[float, float]:
    if text.count(mark) != 1:
        raise DataError(f'{place} takes {form}, and got "{text}".')
    first, second = text.split(mark)
    return number(place, first), number(place, second)


def named_numbers(place: str, text: str) -> dict[str, float]:
    """Read text such as ``median:0.2,log_sd:0.5``."""
    pairs = [[part.strip() for part in pair.split(":")] for pair in text.split(",")]
    if any(len(pair) != 2 for pair in pairs) or len({pair[0] for pair in pairs}) < len(pairs):
        raise DataError(f'{place} takes KEY:NUMBER, with commas between several and each key once, and got "{text}".')
    return {key: number(place, value) for key, value in pairs}


def prior_or_off(place: str, text: str) -> WrittenPrior | str:
    return "off" if text.strip().lower() == "off" else prior(place, text)


def prior(place: str, text: str) -> WrittenPrior:
    form = "NAME=LOW:HIGH, NAME=MEDIAN~CV, NAME=median:X,log_sd:Y or NAME=off"
    if text[:1].isalpha() and "," in text:
        return named_numbers(place, text)
    if "~" not in text:
        return two_numbers(place, text, ":", form)
    median, cv = two_numbers(place, text, "~", form)
    return {"median": median, "cv": cv}


def statuses(place: str, texts: Iterable[str]) -> dict[str, dict[str, WrittenPrior | float]]:
    """Read entries such as ``1975:depletion=0.7:1`` and ``2005:b_over_b_msy=0.4``."""
    found: dict[str, dict[str, WrittenPrior | float]] = {}
    for text in texts:
        target, _, value = text.partition("=")
        year, _, quantity = (part.strip() for part in target.partition(":"))
        if not (year and quantity and value) or quantity in found.get(year, ()):
            raise DataError(f'{place} takes entries such as 1975:depletion=0.7:1, each once, and got "{text}".')
        is_prior = ":" in value or "~" in value
        found.setdefault(year, {})[quantity] = prior(place, value) if is_prior else number(place, value)
    return found
