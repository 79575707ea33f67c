"""How a value of each form of setting is written as text: after a flag, or in a field of the page."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from .._written import named_numbers, number, prior_or_off, statuses, two_numbers
from ..assessment.declaration import Form
from ..errors import DataError


def _timing(place: str, text: str) -> float | str:
    return text if text == "mean" else number(place, text)


def _keyword_or_number(place: str, text: str) -> float | str:
    return text if not text or text[0].isalpha() else number(place, text)


def _rule(place: str, text: str) -> str | dict[str, float]:
    return named_numbers(place, text) if ":" in text or "=" in text else text


def _as_written(place: str, value: Any) -> Any:
    return value


_Reader = Callable[[str, Any], Any]  # from the flag or the label, and the words, to the setting's value


def _by_name(form: str, each: _Reader, one: _Reader | None, place: str, texts: list[str]) -> Any:
    """Read entries such as NAME=VALUE. With a reader for ``one``, there may also be one value for all."""
    if one and len(texts) == 1 and "=" not in texts[0]:
        return one(place, texts[0])
    found = {}
    for text in texts:
        name, _, value = (part.strip() for part in text.rpartition("="))
        if not name or name in found:
            raise DataError(f'{place} takes {form}, each name once, and got "{text}".')
        found[name] = each(place, value)
    return found


_OF_ONE_TEXT: Mapping[Form, _Reader] = {Form.KEYWORD_OR_NUMBER: _keyword_or_number, Form.RULE: _rule}
_OF_ENTRIES: Mapping[Form, _Reader] = {
    Form.NUMBERS: lambda place, texts: [number(place, text) for text in texts],
    Form.COLUMNS: _as_written,
    Form.SERIES: _as_written,
    Form.WORDS: partial(_by_name, "NAME=WORD", _as_written, None),
    Form.PRIORS: partial(_by_name, "NAME=LOW:HIGH", prior_or_off, None),
    Form.SCENARIOS: partial(_by_name, "NAME=KEY:NUMBER", named_numbers, None),
    Form.VALUES: partial(_by_name, "NAME=VALUE", number, None),
    Form.RANGES: partial(_by_name, "NAME=LOW:HIGH", two_numbers, None),
    Form.WEIGHTS: partial(_by_name, "INDEX=WEIGHT", number, _as_written),
    Form.RATES: partial(_by_name, "SERIES=RATE", number, number),
    Form.TIMINGS: partial(_by_name, "INDEX=WHEN", _timing, _timing),
    Form.BY_YEAR: partial(_by_name, "YEAR=VALUE", number, number),
    Form.STATUSES: statuses,
}


def has_entries(form: Form) -> bool:
    """Say whether a value of this form is written as a list of entries."""
    return form in _OF_ENTRIES


def value_of(form: Form, place: str, words: Any) -> Any:
    """Read one text, or a list of entries. ``place`` is the flag or the label, for an error."""
    return _OF_ENTRIES.get(form, _OF_ONE_TEXT.get(form, _as_written))(place, words)


def entries_of(form: Form, value: Any) -> list[str]:
    """Write a value of a run file as the entries, or the one text, that :func:`value_of` reads."""
    if form is Form.STATUSES:
        return [f"{year}:{name}={_text(prior)}" for year, known in value.items() for name, prior in known.items()]
    if isinstance(value, Mapping) and has_entries(form):
        return [f"{name}={_text(entry)}" for name, entry in value.items()]
    return [_text(entry) for entry in value] if isinstance(value, list) else [_text(value)]


def _text(value: Any) -> str:
    if isinstance(value, Mapping):
        return ",".join(f"{key}:{_text(entry)}" for key, entry in value.items())
    if isinstance(value, list | tuple):
        return ":".join(map(_text, value))
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)
