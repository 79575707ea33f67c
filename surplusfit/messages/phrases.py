"""Amounts, ranges, probabilities and runs of years, as messages that can fill a blank in another."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from .._formatting import significant
from .message import Message, message

# Draws cannot show that anything is certain, so a probability this near to 0 or 1 is given as a bound.
_NEARLY_CERTAIN = 0.005
_MOST_RUNS_OF_YEARS = 6
_SHORT_FORMS = {"words.under_one_percent": "sheet.under_one_percent", "words.over_99_percent": "sheet.over_99_percent"}


def with_unit(value: float | str | None, unit: str) -> Message:
    """Give a number or a range with its unit. A unit such as "1000 t" must not run into the number."""
    value = value if value is None or isinstance(value, str) else float(value)
    if not unit:
        return message("words.number", value=value)
    if unit.startswith("1000 "):
        return message("words.thousands", value=value, unit=unit.removeprefix("1000 "))
    return message("words.multiples" if unit[0].isdigit() else "words.amount", value=value, unit=unit)


def labelled(label: str, unit: str) -> str:
    return message("words.labelled", label=label, unit=unit) if unit else label


def option(name: str, value: str = "") -> Message:
    """Give an option, and the value that it should have if there is one, spelt for the reader."""
    return message("words.option", name=name, value=value)


def series_words(name: str) -> str:
    """Give the name of a series for a sentence. The names that the package itself gives can be translated."""
    return message(f"series.{name}") if name in ("catch", "effort", "index", "biomass") else name


def span(low: float | None, high: float | None) -> Message:
    """Give a range, or one number where both ends round to it."""
    low, high = (None if end is None else float(end) for end in (low, high))
    if significant(low) == significant(high):
        return message("words.number", value=low)
    return message("words.span", low=low, high=high)


def probability_words(share: float) -> Message:
    """Give the share of the draws in which something happens."""
    if share <= _NEARLY_CERTAIN:
        return message("words.under_one_percent")
    if share >= 1 - _NEARLY_CERTAIN:
        return message("words.over_99_percent")
    return message("words.percent", share=share)


def short_probability(share: float) -> Message:
    """Give a probability in the form for a table or a figure."""
    in_words = probability_words(share)
    return message(_SHORT_FORMS[in_words.key]) if in_words.key in _SHORT_FORMS else in_words


def first_few(items: Sequence[object], most: int) -> tuple[object, ...]:
    """Cut a list short, with the word "more" in place of the rest."""
    return tuple(items) if len(items) <= most else (*items[:most], message("words.more"))


def spans(years: Iterable[float]) -> Message:
    """Give years with each run of them as its ends, as in "1990 to 1994 and 2001"."""
    runs: list[list[int]] = []
    for year in sorted({int(year) for year in years}):
        if runs and runs[-1][-1] == year - 1:
            runs[-1].append(year)
        else:
            runs.append([year])
    words = [message("words.span", low=run[0], high=run[-1]) if len(run) > 1 else run[0] for run in runs]
    shown = words if len(words) <= _MOST_RUNS_OF_YEARS else first_few(words, _MOST_RUNS_OF_YEARS - 1)
    return message("words.number", value=shown)


def sentences(*parts: str) -> str:
    """Join whole sentences into a paragraph, and pass over empty ones."""
    return _joined("words.sentences", parts)


def sentences_in(paragraph: str) -> list[str]:
    """Give the parts of a paragraph that :func:`sentences` made, or else the text itself."""
    if isinstance(paragraph, Message) and paragraph.key == "words.sentences":
        return [sentence for part in paragraph.values["parts"] for sentence in sentences_in(part)]
    return [paragraph]


def phrases(*parts: str) -> str:
    """Join the parts of a label with commas, and pass over empty ones."""
    return _joined("words.phrases", parts)


def _joined(key: str, parts: Sequence[str]) -> str:
    said = [part for part in parts if part]
    if len(said) > 1:
        return message(key, parts=said)
    return said[0] if said else ""


def no_effect(reason: str, options: Sequence[str]) -> list[Message]:
    """Give the note, if one is needed, that names the options that had nothing to act on.

    ``reason`` is a clause that starts a sentence. Each option is a name, or a message that describes a part of one.
    """
    named = [name if isinstance(name, Message) else option(name) for name in options]
    return [message("words.no_effect", reason=reason, options=named)] if named else []
