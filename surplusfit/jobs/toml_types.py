"""How a run file writes a value of each form of setting."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from ..assessment.declaration import Form
from ..limits import HUGE


class TomlType(NamedTuple):
    words: str  # to follow "must be"
    takes: Callable[[Any], bool]


def _either(*types: TomlType) -> TomlType:
    return TomlType(", or ".join(one.words for one in types), lambda value: any(one.takes(value) for one in types))


def _one_or_more(one: TomlType) -> TomlType:
    def takes(value: Any) -> bool:
        return all(map(one.takes, value)) if isinstance(value, list) else one.takes(value)

    return TomlType(f"{one.words}, or a list of such", takes)


def _by_name(one: TomlType, example: str) -> TomlType:
    def takes(value: Any) -> bool:
        return isinstance(value, dict) and all(map(one.takes, value.values()))

    return TomlType(f"a table such as {example}", takes)


def _is_text(value: Any) -> bool:
    return isinstance(value, str) and bool(value.strip()) and "\0" not in value


def _is_whole(value: Any) -> bool:
    """TOML sets no limit to a whole number, but one that no float can hold is no setting."""
    return type(value) is int and abs(value) <= HUGE


def _is_number(value: Any) -> bool:
    return isinstance(value, float) or _is_whole(value)


def _is_range(value: Any) -> bool:
    return isinstance(value, list) and len(value) == 2 and all(map(_is_number, value))


TEXT = TomlType("some text in quotes", _is_text)
_NUMBER = TomlType("a number", _is_number)
_WHOLE = TomlType("a whole number", _is_whole)
_RANGE = TomlType("a range", _is_range)
_COLUMN = _either(TEXT, _WHOLE)
_WHEN = TomlType('a fraction of the year or "mean"', lambda value: _is_number(value) or value == "mean")
_OFF = TomlType('"off"', lambda value: value == "off")
_PRIOR = _either(_RANGE, _by_name(_NUMBER, "{ median = 900, cv = 0.5 }"))

BY_FORM: Mapping[Form, TomlType] = {
    Form.SWITCH: TomlType("true or false", lambda value: isinstance(value, bool)),
    Form.NUMBER: _NUMBER,
    Form.WHOLE: _WHOLE,
    Form.NUMBERS: _one_or_more(_NUMBER),
    Form.TEXT: TEXT,
    Form.PATH: TEXT,
    Form.KEYWORD: TEXT,
    Form.KEYWORD_OR_NUMBER: _either(TEXT, _NUMBER),
    Form.COLUMN: _COLUMN,
    Form.COLUMNS: _one_or_more(_COLUMN),
    Form.SERIES: _one_or_more(TEXT),
    Form.WORDS: _by_name(TEXT, '{ "a name" = "a word" }'),
    Form.PRIORS: _by_name(_either(_PRIOR, _OFF), '{ r = [0.2, 0.8], K = { median = 900, cv = 0.5 }, m = "off" }'),
    Form.RULE: _either(TEXT, _by_name(_NUMBER, "{ trigger = 0.5, zero_at = 0.3, percentile = 35 }")),
    Form.SCENARIOS: _by_name(_by_name(_NUMBER, ""), '{ "Low F" = { f = 0.1 }, Quota = { catch = 900 } }'),
    Form.VALUES: _by_name(_NUMBER, "{ r = 0.4 }"),
    Form.RANGES: _by_name(_RANGE, "{ K = [1000, 50000] }"),
    Form.WEIGHTS: _either(TEXT, _by_name(_NUMBER, "{ survey = 2 }")),
    Form.RATES: _either(_NUMBER, _by_name(_NUMBER, "{ trawl = 0.02 }")),
    Form.TIMINGS: _either(_WHEN, _by_name(_WHEN, "{ survey = 0.75 }")),
    Form.BY_YEAR: _either(_NUMBER, _by_name(_NUMBER, "{ 2019 = 52000 }")),
    Form.STATUSES: _by_name(_by_name(_either(_NUMBER, _PRIOR), ""), "{ 1975 = { depletion = [0.7, 1.0] } }"),
}
