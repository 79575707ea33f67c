"""What every result shares: tables of rows, plain data for JSON, and the one call upward for its wording."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Mapping, Sequence
from importlib import import_module
from typing import TYPE_CHECKING, Any, ClassVar, TypeAlias

import numpy as np

if TYPE_CHECKING:
    import pandas as pd

# One line of a table, by the names of its columns.
Row: TypeAlias = Mapping[str, Any]
# What ``to_dict`` returns: dicts, lists, text, numbers and None.
JsonData: TypeAlias = dict[str, Any]


def plain(value: Any) -> Any:
    """Data that strict JSON can hold: NaN and infinity become None."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, str):
        return str(value)  # a Message becomes its text
    if value is None or isinstance(value, int):
        return value
    if isinstance(value, np.generic | np.ndarray):
        return plain(value.tolist())
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if hasattr(value, "to_dict"):
        return value.to_dict()
    if dataclasses.is_dataclass(value):
        return plain(public_fields(value))
    return [plain(item) for item in value]


def public_fields(value: Any) -> Row:
    return {f.name: getattr(value, f.name) for f in dataclasses.fields(value) if not f.name.startswith("_")}


def rows_of(columns: Mapping[str, Any]) -> tuple[Row, ...]:
    """Columns of equal length as rows of plain Python values."""
    lists = [np.asarray(column).tolist() for column in columns.values()]
    return tuple(dict(zip(columns, values, strict=True)) for values in zip(*lists, strict=True))


def data_frame(rows: Sequence[Row], index: str | None = None) -> pd.DataFrame:
    import pandas as pd

    frame = pd.DataFrame([{name: _as_cell(value) for name, value in row.items()} for row in rows])
    return frame.set_index(index) if index and rows else frame


def _as_cell(value: object) -> object:
    return str(value) if isinstance(value, str) else value


def wording() -> Any:
    """The module that knows how each result reads. It lies above every result, so it is loaded on use."""
    return import_module(f"{__package__}.report.text.results")


class Stored:
    """A dataclass that is pickled as its fields alone, and that opens the pickles of earlier releases."""

    @classmethod
    def upgraded(cls, state: Row) -> Row:
        """Turn the fields that any release stored, in a pickle or a saved file, into today's."""
        return state

    def __getstate__(self) -> Row:
        return {name: value for name, value in vars(self).items() if name in self._field_names()}

    def __setstate__(self, state: Row) -> None:
        current = self.upgraded(state)
        vars(self).update({name: value for name, value in current.items() if name in self._field_names()})

    def _field_names(self) -> set[str]:
        return {field.name for field in dataclasses.fields(self)}  # type: ignore[arg-type]


class Result(Stored):
    """Something that can be printed, shown in a notebook and turned into JSON data."""

    def summary(self) -> str:
        """Give the result as text for people.

        Returns
        -------
        str
            What ``print`` shows.
        """
        return str(wording().as_text(self))

    def to_dict(self) -> JsonData:
        """Give the result as plain data for strict JSON.

        Returns
        -------
        dict
            Text, numbers, lists and dicts, with None for what is unknown or infinite.
        """
        return dict(plain({**public_fields(self), **self.tables}))

    @property
    def tables(self) -> Mapping[str, Sequence[Row]]:
        """The result's tables, by their keys in JSON."""
        return {}

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        return str(wording().as_html(self))


@dataclasses.dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class TableResult(Result):
    """A result whose heart is one table."""

    _rows: tuple[Row, ...]
    notes: tuple[str, ...] = ()
    _index: ClassVar[str | None] = None

    @property
    def rows(self) -> Sequence[Row]:
        """The rows of ``table`` as plain mappings, which need no pandas."""
        return self._rows

    @property
    def table(self) -> pd.DataFrame:
        """The result as a DataFrame."""
        return data_frame(self._rows, self._index)

    @property
    def tables(self) -> Mapping[str, Sequence[Row]]:
        return {"table": self._rows}
