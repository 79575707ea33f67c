"""Settings in one flat mapping by name, as flags and run files give them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

from ..assessment.declaration import Form, Setting
from ..assessment.settings import FLAT
from ..errors import DataError

Flat: TypeAlias = dict[str, Any]

_WITH_KEYWORDS = (Form.KEYWORD, Form.KEYWORD_OR_NUMBER, Form.WEIGHTS, Form.RULE)


def given(values: Mapping[str, Any]) -> Flat:
    """Keep the values that the user set."""
    return {name: value for name, value in values.items() if value is not None and value is not False and value != []}


def only(flat: Mapping[str, Any], names: Iterable[str]) -> Flat:
    return {name: flat[name] for name in names if name in flat}


def tidied(flat: Mapping[str, Any], declared: Mapping[str, Setting] = FLAT) -> Flat:
    """Check each declared setting against its range, and give it in the form that Python takes."""
    for name in flat.keys() & declared.keys():
        declared[name].check(flat[name])
    return {name: _tidied(declared[name], value) if name in declared else value for name, value in flat.items()}


def _tidied(setting: Setting, value: Any) -> Any:
    if isinstance(value, str):
        # A keyword may be in any case. A name from the user's data keeps its own.
        value = setting.spelt_as_declared(value)
        if setting.form in _WITH_KEYWORDS:
            return value.strip().lower()
    if setting.form is Form.COLUMN:
        return str(value)
    if setting.form is Form.COLUMNS:
        return [str(name) for name in value] if isinstance(value, list) else [str(value)]
    if setting.form in (Form.BY_YEAR, Form.STATUSES) and isinstance(value, dict):
        return {_year(setting, year): entry for year, entry in value.items()}
    return value


def _year(setting: Setting, text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise DataError(f'{setting.name} goes by year, and "{text}" is not a year.') from None
