"""The piece that all wording is made of, and its forms as plain text and as HTML."""

from __future__ import annotations

import dataclasses
import html
import textwrap
from collections.abc import Mapping, Sequence

import numpy as np

from ..._formatting import printable, significant
from ..._results import Row
from ...messages.languages import ENGLISH
from ...messages.message import message, retold

TEXT_WIDTH = 100  # characters
_LONGEST_NUMBER = 23  # characters, which is enough for a range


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
    code: str = ""  # lines to copy, which are never wrapped
    shades: Sequence[Sequence[str]] = ()  # on a page, the class that colours each cell
    is_folded: bool = False  # on a page, whether only the title shows until it is opened

    def __bool__(self) -> bool:
        return bool(self.title or self.text or self.rows or self.notes or self.code)

    @property
    def headings(self) -> list[str]:
        return [printable(key) for key in self.rows[0]] if self.rows else []

    @property
    def cells(self) -> list[list[str]]:
        return [[cell(value) for value in row.values()] for row in self.rows]

    @property
    def numeric(self) -> list[bool]:
        """For each column, whether it holds short numbers, which are set flush right and never wrapped."""
        return [all(map(_looks_numeric, column)) for column in zip(*self.cells, strict=True)]

    def in_language(self, language: str) -> Section:
        """Give the section with its messages and numbers made again, in this language and the current spelling."""

        def told(value: object) -> object:
            is_fraction = isinstance(value, float | np.floating)
            return retold(message("words.number", value=value) if is_fraction else value, language)

        return dataclasses.replace(
            self,
            title=retold(self.title, language),
            text=retold(tuple(self.text), language),
            rows=[{retold(heading, language): told(value) for heading, value in row.items()} for row in self.rows],
            notes=retold(tuple(self.notes), language),
        )

    def as_text(self) -> str:
        lines = [printable(self.title)] if self.title else []
        lines += [_wrapped(paragraph) for paragraph in self.text]
        if self.rows:
            lines += self._table_as_text()
        lines += map(printable, self.code.splitlines())
        lines += [_wrapped(f"- {note}", indent="  ") for note in self.notes]
        return "\n".join(lines)

    def _table_as_text(self) -> list[str]:
        grid, numeric = [self.headings, *self.cells], self.numeric
        widths = [max(map(len, column)) for column in zip(*grid, strict=True)]
        lines = []
        for row in grid:
            padded = [
                text.rjust(width) if is_numeric else text.ljust(width)
                for text, width, is_numeric in zip(row, widths, numeric, strict=True)
            ]
            lines.append("  ".join(padded).rstrip())
        return lines

    def as_html(self, heading: str = "h4") -> str:
        parts = [_element("summary" if self.is_folded else heading, self.title)] if self.title else []
        parts += [_element("p", paragraph) for paragraph in self.text]
        if self.rows:
            parts += self._table_as_html()
        if self.code:
            parts.append(f"<pre>{html.escape(self.code)}</pre>")
        if self.notes:
            parts += ["<ul>", *(_element("li", note) for note in self.notes), "</ul>"]
        return "\n".join(["<details>", *parts, "</details>"] if self.is_folded else parts)

    def _table_as_html(self) -> list[str]:
        by_column = ["number" if is_numeric else "" for is_numeric in self.numeric]

        def line(tag: str, row: Sequence[str], number: int | None = None) -> str:
            shades = self.shades[number] if self.shades and number is not None else [""] * len(row)
            classes = (f"{own} {shade}".strip() for own, shade in zip(by_column, shades, strict=True))
            cells = "".join(_element(tag, text, names) for text, names in zip(row, classes, strict=True))
            return (
                f'<tr class="marked">{cells}</tr>'
                if number is not None and number == self.marked
                else f"<tr>{cells}</tr>"
            )

        head = line("th", self.headings)
        body = [line("td", row, number) for number, row in enumerate(self.cells)]
        return [f'<div class="table"><table><thead>{head}</thead><tbody>', *body, "</tbody></table></div>"]


def translated(sections: Sequence[Section], language: str) -> list[Section]:
    return [section if language == ENGLISH else section.in_language(language) for section in sections]


def _looks_numeric(text: str) -> bool:
    return not text or (len(text) <= _LONGEST_NUMBER and text[0] in "-+<>0123456789")


def _wrapped(text: str, indent: str = "") -> str:
    return textwrap.fill(printable(text), TEXT_WIDTH, break_on_hyphens=False, subsequent_indent=indent)


def _element(tag: str, text: str, classes: str = "") -> str:
    style = f' class="{classes}"' if classes else ""
    return f"<{tag}{style}>{html.escape(printable(text))}</{tag}>"


def shown(rows: Sequence[Row], headings: Mapping[str, str]) -> list[Row]:
    """Choose columns of ``rows``, and give them headings for people."""
    return [{heading: row[key] for key, heading in headings.items()} for row in rows]
