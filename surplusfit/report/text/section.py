"""The piece that all wording is made of, and its forms as plain text and as HTML."""

from __future__ import annotations

import dataclasses
import html
import textwrap
from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from ..._formatting import printable, significant
from ..._results import Row


def cell(value: object) -> str:
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if value is None or isinstance(value, float | np.floating):
        return significant(None if value is None else float(value))
    return printable(str(value))


@dataclasses.dataclass(frozen=True)
class Section:
    """A titled piece of a result: paragraphs, then a table whose keys are its headings, then notes."""

    title: str = ""
    text: Sequence[str] = ()
    rows: Sequence[Row] = ()
    notes: Sequence[str] = ()
    marked: int | None = None  # the row that stands out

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
            all(len(text) < 24 and (not text or text[0] in "-+<>0123456789") for text in column)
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

            def line(name: str, row: Sequence[str], marked: bool = False) -> str:
                cells = "".join(tag(name, t, n) for t, n in zip(row, numeric, strict=True))
                return f'<tr class="marked">{cells}</tr>' if marked else f"<tr>{cells}</tr>"

            head = line("th", self.headings)
            body = [line("td", row, number == self.marked) for number, row in enumerate(self.cells)]
            parts.append(f'<div class="table"><table><thead>{head}</thead><tbody>')
            parts += [*body, "</tbody></table></div>"]
        if self.notes:
            parts += ["<ul>", *(tag("li", note) for note in self.notes), "</ul>"]
        return "\n".join(parts)


def shown(rows: Sequence[Row], headings: Mapping[str, str]) -> list[Row]:
    """Chosen columns of ``rows`` under headings for people."""
    return [{heading: row[key] for key, heading in headings.items()} for row in rows]
