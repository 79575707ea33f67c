"""Finding the headings among a grid's first rows, and joining those that lie over several."""

from __future__ import annotations

import itertools
import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

from ..cells import is_missing, looks_like_years, marks_of, text_of, year_of
from ..columns import Column, candidates, columns_of, folded, names_a_rate
from ..formats.grid import NumberedRow
from ..times import calendar_year

_SERIES = ("catch", "effort", "index", "biomass")
_MOST_ROWS_BELOW = 4  # of words, between the headings and the data
UNIT_LABEL = re.compile(r"(units?|unidad(es)?|unites?|satuan)( name)?")
_DESCRIPTION_LABEL = re.compile(r"description|descripcion|descricao|keterangan|definition|meaning")


class Headings(NamedTuple):
    at: int  # among the filled rows
    columns: list[Column]
    score: int


def score_of(columns: list[Column], named: Collection[str]) -> int:
    roles = {column.role for column in columns} - {"", "other"}
    asked = sum(any(c.heading == name or c.answers_to(name) for c in columns if not c.role) for name in named)
    return len(roles) + asked


def words_only(cells: Sequence[object]) -> bool:
    return not any(marks_of(cell) or calendar_year(cell) is not None for cell in cells)


def starts_another_table(cells: Sequence[object], columns: Sequence[Column]) -> bool:
    """Whether a row holds headings, with years among them, that are not these again."""
    texts = [folded(text_of(cell)) for cell in cells]
    if sum(map(bool, texts)) < 2 or not words_only(cells) or not candidates(columns_of(cells[:50]), "year"):
        return False
    own = {column.position: folded(column.heading) for column in columns}
    return any(text not in own.get(position, "") for position, text in enumerate(texts))


def _has_year(columns: Sequence[Column]) -> bool:
    return any(column.role == "year" for column in columns)


def _is_mere_comment(sample: list[NumberedRow], at: int) -> bool:
    """A line that starts with # holds the headings only where no other line of words follows it."""
    if not text_of(sample[at][1][0]).startswith("#"):
        return False
    below = next((cells for _, cells in sample[at + 1 :] if not text_of(cells[0]).startswith("#")), ())
    return len(below) > 1 and words_only(below) and any(column.role for column in columns_of(below[:50]))


def heading_row(sample: list[NumberedRow], named: Collection[str]) -> Headings | None:
    """Of the rows of words above the data, the one with the most known headings; the lowest on a tie."""
    best, data_rows = None, 0
    for at, (_, cells) in enumerate(sample):
        texts = [text for cell in cells if (text := text_of(cell))]
        numbers = sum(bool(marks_of(text)) or year_of(text) is not None for text in texts[:50])
        data_rows = data_rows + 1 if numbers > 1 else 0
        # Parameters above the table may look like headings, but have no years below them.
        if numbers and best and best.score >= 2 and (data_rows > 1 or (_has_year(best.columns) and at == best.at + 1)):
            break
        has_words = len(texts) >= 2 and len(texts) - numbers >= (2 if numbers else 1)
        if (not has_words and (len(cells) != 2 or numbers)) or _is_mere_comment(sample, at):
            continue
        columns = columns_of(cells)
        score = score_of(columns, named)
        if numbers and not score:
            continue
        if best is None:
            best = Headings(at, columns, score)
            continue
        gains_year = _has_year(columns) - _has_year(best.columns) if not numbers and at > best.at + 1 else 0
        if score + 2 * gains_year > best.score or (score == best.score and not numbers and at == best.at + 1):
            best = Headings(at, columns, score)
    return best


def whole_headings(sample: list[NumberedRow], found: Headings) -> tuple[list[Column], int]:
    """The columns, with what the rows above and below add to their headings; and where the data start."""
    columns, own = found.columns, sample[found.at][1]
    below = list(itertools.takewhile(lambda row: words_only(row[1]), sample[found.at + 1 :][:_MOST_ROWS_BELOW]))
    start = found.at + 1
    if below and _are_subheadings(own, below[0][1]):
        columns, start = _joined(own, below.pop(0)[1], every=True), start + 1
    if found.at and sample[found.at - 1][0] + 1 == sample[found.at][0]:
        columns = _under(sample[found.at - 1][1], columns)
    labelled = [at for at, (_, cells) in enumerate(below) if UNIT_LABEL.fullmatch(folded(text_of(cells[0])))]
    if below and (labelled or len(below[0][1]) == len(columns)) and _has_year(columns):
        at = next(iter(labelled), 0)
        units = (text_of(cell).strip("()[]-") for cell in itertools.chain(below[at][1], itertools.repeat("")))
        columns = [
            replace(c, unit=c.unit or unit) if any(map(str.isalpha, unit)) else c
            for c, unit in zip(columns, units, strict=False)
        ]
        start += at + 1
        for _, cells in below[:at]:
            if _DESCRIPTION_LABEL.fullmatch(folded(text_of(cells[0]))):
                columns = _as_described(columns, cells)
    return _after_row_names(columns, sample[start:]), start


def _as_described(columns: list[Column], descriptions: Sequence[object]) -> list[Column]:
    """A description gives an unknown heading its meaning, and may show that an "index" is none."""
    found = []
    for column, cell in zip(columns, itertools.chain(descriptions, itertools.repeat("")), strict=False):
        said = Column.parse(0, text_of(cell))
        is_rate = column.role == "index" and names_a_rate(said.heading)
        is_telling = is_rate or (not column.role and said.role in ("catch", "effort", "index"))
        found.append(replace(column, role=said.role, strong=False) if is_telling else column)
    return found


def _repeated(texts: Sequence[str]) -> bool:
    counts = Counter(text for text in texts if text and Column.parse(0, text).role != "year")
    return max(counts.values(), default=0) > 1


def _are_subheadings(upper: Sequence[object], lower: Sequence[object]) -> bool:
    """Or else units, or a note."""
    above, below = ([text_of(cell) for cell in row] for row in (upper, lower))
    if sum(map(bool, below)) < 2 or UNIT_LABEL.fullmatch(folded(below[0])) or below[0].startswith("#"):
        return False
    pairs = list(itertools.zip_longest(above, below, fillvalue=""))
    joined = [f"{top} {bottom}".strip() for top, bottom in pairs]
    return any(bottom and not top for top, bottom in pairs) or (_repeated(above) and not _repeated(joined))


def _under(upper: Sequence[object], columns: list[Column]) -> list[Column]:
    """A row above the headings belongs to them if it tells repeated ones apart, or gives unknown ones a meaning."""
    lower, filled = [column.heading for column in columns], [at for at, cell in enumerate(upper) if text_of(cell)]
    if filled == [0] or text_of(upper[0]).startswith("#"):
        return columns
    if _repeated(lower):
        joined = _joined(upper, lower, every=True)
        return columns if _repeated([column.heading for column in joined]) and not words_only(upper) else joined
    return _joined(upper, lower, every=False) if words_only(upper) else columns


def _joined(upper: Sequence[object], lower: Sequence[object], every: bool) -> list[Column]:
    """An upper heading holds for the columns to its right, as a merged cell does, until a gap or the next."""
    columns, carried = [], ""
    for position, cells in enumerate(itertools.zip_longest(upper, lower, fillvalue="")):
        above, below = (Column.parse(0, text_of(cell)).heading for cell in cells)
        carried = above or (carried if below else "")
        top, own = Column.parse(position, carried), Column.parse(position, below)
        conflict = top.role in _SERIES and own.role in _SERIES and top.role != own.role and own.strong
        explains = top.role in (*_SERIES, "se") and own.role in ("", "gear") and bool(position)
        if not below:
            columns.append(top if every else own)
        elif own.role == "year" or (top.role == "year" and not above) or (conflict and not above):
            columns.append(own)
        elif top.role == "year":
            columns.append(top)
        elif carried and (every or explains):
            unit = f" ({top.unit})" if top.unit and not own.unit else ""
            stem = carried[: carried.rfind(top.unit)].rstrip("([_, ") if top.unit and top.unit in carried else carried
            columns.append(replace(Column.parse(position, f"{stem} {below}{unit}"), group=carried))
        else:
            columns.append(own)
        carried = "" if top.role == "year" else carried
    return columns


def _after_row_names(columns: list[Column], rows: list[NumberedRow]) -> list[Column]:
    """R writes row names under no heading at all."""
    if not rows or any(len(cells) != len(columns) + 1 for _, cells in rows):
        return columns
    names = [text_of(cells[0]) for _, cells in rows]
    years = [column for column in columns if column.role == "year"]
    if years:
        shifted, unshifted = ([cells[years[0].position + step] for _, cells in rows] for step in (1, 0))
        are_names = looks_like_years(shifted) and (not looks_like_years(unshifted) or shifted == unshifted)
    else:
        are_names = looks_like_years(names) and not all(is_missing(cells[-1]) and not cells[-1] for _, cells in rows)
    if not are_names and names != [str(number + 1) for number in range(len(rows))]:
        return columns
    return [Column.parse(0, ""), *(replace(c, position=c.position + 1, number=c.number + 1) for c in columns)]
