"""What every result shares: sections of text and tables, shown as plain text, HTML or JSON data."""

from __future__ import annotations

import dataclasses
import html
import math
import textwrap
import unicodedata
from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, ClassVar, TypeAlias

import numpy as np

if TYPE_CHECKING:
    import pandas as pd

Row: TypeAlias = Mapping[str, Any]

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
    return f"{rounded:,.{max(0, digits - 1 - math.floor(math.log10(abs(rounded))))}f}"


def with_unit(value: float | None, unit: str) -> str:
    return f"{significant(value)} {unit}".rstrip()


def span(low: float | None, high: float | None) -> str:
    return " to ".join(dict.fromkeys((significant(low), significant(high))))


def labelled(label: str, unit: str) -> str:
    return f"{label} ({unit})" if unit else label


def percent(share: float) -> str:
    return "-" if math.isnan(share) else f"{share:.0%}"


def listed(words: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


def cell(value: object) -> str:
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if value is None or isinstance(value, float | np.floating):
        return significant(None if value is None else float(value))
    return printable(str(value))


def plain(value: Any) -> Any:
    """Data that strict JSON can hold: NaN and infinity become None."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if value is None or isinstance(value, str | int):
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


def public_fields(value: Any) -> dict[str, Any]:
    return {f.name: getattr(value, f.name) for f in dataclasses.fields(value) if not f.name.startswith("_")}


def rows_of(columns: Mapping[str, Any]) -> tuple[Row, ...]:
    """Columns of equal length as rows of plain Python values."""
    lists = [np.asarray(column).tolist() for column in columns.values()]
    return tuple(dict(zip(columns, values, strict=True)) for values in zip(*lists, strict=True))


def data_frame(rows: Sequence[Row], index: str | None = None) -> pd.DataFrame:
    import pandas as pd

    frame = pd.DataFrame([dict(row) for row in rows])
    return frame.set_index(index) if index and rows else frame


@dataclasses.dataclass(frozen=True)
class Section:
    """A titled piece of a result: paragraphs, then a table whose keys are its headings, then notes."""

    title: str = ""
    text: Sequence[str] = ()
    rows: Sequence[Row] = ()
    notes: Sequence[str] = ()

    @property
    def headings(self) -> list[str]:
        return [printable(key) for key in self.rows[0]] if self.rows else []

    @property
    def cells(self) -> list[list[str]]:
        return [[cell(value) for value in row.values()] for row in self.rows]

    @property
    def numeric(self) -> list[bool]:
        """For each column, whether it is short numbers, to be set flush right and never wrapped."""
        return [
            all(len(text) < 24 and (not text or text[0] in "-+0123456789") for text in column)
            for column in zip(*self.cells, strict=True)
        ]

    def as_text(self) -> str:
        wrapped = partial(textwrap.fill, width=100, break_on_hyphens=False)
        lines = [printable(self.title)] if self.title else []
        lines += [wrapped(printable(paragraph)) for paragraph in self.text]
        if self.rows:
            grid, numeric = [self.headings, *self.cells], self.numeric
            widths = [max(map(len, column)) for column in zip(*grid, strict=True)]
            for row in grid:
                columns = zip(row, widths, numeric, strict=True)
                lines.append("  ".join(t.rjust(w) if n else t.ljust(w) for t, w, n in columns).rstrip())
        lines += [wrapped(f"- {printable(note)}", subsequent_indent="  ") for note in self.notes]
        return "\n".join(lines)

    def as_html(self, heading: str = "h4") -> str:
        def tag(name: str, text: str, numeric: bool = False) -> str:
            style = ' class="number"' if numeric else ""
            return f"<{name}{style}>{html.escape(printable(text))}</{name}>"

        parts = [tag(heading, self.title)] if self.title else []
        parts += [tag("p", paragraph) for paragraph in self.text]
        if self.rows:
            numeric = self.numeric
            head, *body = (
                "<tr>" + "".join(tag(name, t, n) for t, n in zip(row, numeric, strict=True)) + "</tr>"
                for name, row in [("th", self.headings), *(("td", row) for row in self.cells)]
            )
            parts.append(f'<div class="table"><table><thead>{head}</thead><tbody>')
            parts += [*body, "</tbody></table></div>"]
        if self.notes:
            parts += ["<ul>", *(tag("li", note) for note in self.notes), "</ul>"]
        return "\n".join(parts)


class Result:
    """Something that can be printed, shown in a notebook and turned into JSON data."""

    def _sections(self) -> list[Section]:
        raise NotImplementedError

    def summary(self) -> str:
        """The result as text for people."""
        return "\n\n".join(section.as_text() for section in self._sections())

    def to_dict(self) -> dict[str, Any]:
        """The result as plain data for strict JSON."""
        return dict(plain(public_fields(self)))

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        body = "\n".join(section.as_html() for section in self._sections())
        # The classes keep a notebook from typesetting a name with dollar signs as mathematics.
        return f'<div class="tex2jax_ignore mathjax_ignore">{body}</div>'


@dataclasses.dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class TableResult(Result):
    """A result whose heart is one table."""

    _rows: tuple[Row, ...]
    notes: tuple[str, ...] = ()
    _index: ClassVar[str | None] = None

    @property
    def table(self) -> pd.DataFrame:
        """The result as a DataFrame."""
        return data_frame(self._rows, self._index)

    def to_dict(self) -> dict[str, Any]:
        return {**super().to_dict(), "table": plain(self._rows)}


def shown(rows: Sequence[Row], headings: Mapping[str, str]) -> list[Row]:
    """Chosen columns of ``rows`` under headings for people."""
    return [{heading: row[key] for key, heading in headings.items()} for row in rows]
