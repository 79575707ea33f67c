"""Delimited and aligned text, in any usual encoding."""

from __future__ import annotations

import codecs
import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Iterable, Iterator

from ...errors import DataError
from ...messages import message
from ...messages.places import in_row, located
from ..cells import is_missing, marks_of, year_of
from ..columns import known_words
from .grid import MAX_COLUMNS, SAMPLE_ROWS, Grid, NumberedRow, too_wide

_LONGEST_LINE = 200_000
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = (
    "cp1252",
    "mac_roman",
    "cp850",
    "cp1251",
    "koi8_r",
    "cp866",
    "gb18030",
    "cp932",
    "big5",
    "cp949",
    "cp1253",
    "cp1254",
    "cp1250",
)
_SEPARATORS = {
    "\t": "input_files.tabs",
    ";": "input_files.semicolons",
    "|": "input_files.bars",
    ",": "input_files.commas",
}
_WORD = re.compile(r'"[^"]*"|\S+(?: [(\[][^)\]]{0,40}[)\]])?')
_PHRASE = re.compile(r"\S+(?: \S+)*")


def _decodes(data: bytes, encoding: str) -> bool:
    decoder = codecs.getincrementaldecoder(encoding)()
    try:
        for start in range(0, len(data), 1 << 22):
            decoder.decode(data[start : start + (1 << 22)])
        decoder.decode(b"", final=True)
    except UnicodeError:
        return False
    return True


def _guessed_encoding(data: bytes) -> str:
    head = data[:20_000]
    for mark, encoding in _BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return encoding
    if head.count(0) > len(head) / 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    if _decodes(data, "utf-8"):
        return "utf-8"
    # A few accents are too little for statistics, but the right code page turns them into known headings.
    scores = {page: known_words(head[:2000].decode(page, "replace")) for page in _CODE_PAGES}
    if not any(scores.values()) and re.search(rb"[\x80-\xff]{4}", head):
        from charset_normalizer import from_bytes

        guess = from_bytes(head).best()
        if guess and _decodes(data, guess.encoding):
            return guess.encoding
    page = max(scores, key=lambda page: scores[page])
    return page if _decodes(data, page) else "latin-1"


def text_lines(data: bytes, label: str, encoding: str | None) -> tuple[Iterator[str], str]:
    """Give the lines of a file, and its encoding."""
    chosen = encoding or _guessed_encoding(data)
    try:
        file = io.TextIOWrapper(io.BytesIO(data), chosen, newline=None)
    except (LookupError, ValueError):
        raise DataError(f"There is no encoding called {chosen}. Try utf-8, cp1252 or utf-16.") from None
    if not _decodes(data, chosen):
        raise DataError(message("input_errors.wrong_encoding", file=label, encoding=chosen))

    def lines() -> Iterator[str]:
        while line := file.readline(_LONGEST_LINE):
            if "\0" in line:
                raise DataError(message("input_errors.not_text", file=label))
            if len(line) == _LONGEST_LINE:
                raise too_wide(label)
            yield line.removeprefix("\ufeff")

    return lines(), chosen


def text_grid(data: bytes, label: str, encoding: str | None) -> Grid:
    guessed = encoding is None
    lines, encoding = text_lines(data, label, encoding)
    head = list(itertools.islice(lines, SAMPLE_ROWS))
    if re.match(r"\s*(<(\?xml|!doctype|html|table)|%PDF|\{\s*[\"\\]|\[\s*\{)", "".join(head[:3]), re.I):
        raise DataError(message("input_errors.not_a_table", file=label))
    if head and re.match(r"\s*(ASPIC-V7|(FIT|BOT|IRF)\s*(##.*)?$)", head[0]):
        raise DataError(f"{label} is an ASPIC input file. Give its name the ending .inp, or call read_aspic.")
    if any(line.count(mark) > 2 * MAX_COLUMNS for line in head for mark in _SEPARATORS):
        raise too_wide(label)
    declared = re.fullmatch(r'"?sep=(.)"?\s*', head[0]) if head else None
    separator = declared[1] if declared and declared[1] in _SEPARATORS else _separator(head)
    everything = itertools.chain(head, lines)
    rows = _delimited(everything, separator, label) if separator else _aligned(everything, head, label)
    separator_name = message(_SEPARATORS.get(separator, "input_files.spaces"))
    note = message("input_files.text", file=label, encoding=encoding, separator=separator_name)
    doubt = message("input_errors.maybe_garbled", encoding=encoding)
    return Grid(label, rows, [note], separator, doubt if guessed and not encoding.startswith("utf") else "")


def _is_data(cells: list[str]) -> bool:
    return sum(bool(marks_of(cell)) or year_of(cell) is not None for cell in cells[:50]) >= 2


def _mostly_numbers(cells: list[str]) -> bool:
    return _is_data(cells) and 2 * sum(bool(marks_of(cell)) or is_missing(cell) for cell in cells) > len(cells)


def _separator(head: list[str]) -> str:
    """Give the separator that cuts the most lines into numbers. It is empty for spaces."""

    def score(separator: str) -> tuple[int, int]:
        try:
            rows = list(csv.reader(head, delimiter=separator, skipinitialspace=True))
        except csv.Error:
            return 0, 0
        return sum(map(_is_data, rows)), sum(len(row) > 1 for row in rows)

    scores = {separator: score(separator) for separator in _SEPARATORS}
    best = max(scores, key=lambda separator: scores[separator])
    # A file with few catches has few lines of numbers, so spaces must win clearly.
    spaces_win = sum(_is_data(line.split()) for line in head) > 1.5 * scores[best][0]
    return "" if spaces_win and not _has_headings(head, best) else best


def _has_headings(head: list[str], separator: str) -> bool:
    return any(re.search(rf"(?i)\byear\W{{0,2}}{re.escape(separator)}\W{{0,2}}catch", line) for line in head)


def _delimited(lines: Iterable[str], separator: str, label: str) -> Iterator[NumberedRow]:
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    start = 1
    try:
        for cells in reader:
            if reader.line_num > start and any(re.search(r"\n\s*\d+\s*[,;\t|]", cell) for cell in cells):
                raise csv.Error
            yield start, cells
            start = reader.line_num + 1
    except csv.Error:
        raise DataError(located(in_row(label, start), message("input_errors.open_quotation"))) from None


def _aligned(lines: Iterable[str], head: list[str], label: str) -> Iterator[NumberedRow]:
    """Read columns that are set apart by spaces. A row with gaps is placed by what it stands under."""
    head = [re.sub(r"^#", " ", line) for line in head]
    numeric = [number for number, line in enumerate(head) if _mostly_numbers(line.split())]
    numeric = numeric or [number for number, line in enumerate(head) if _is_data(line.split())]
    if not numeric:
        raise DataError(message("input_errors.no_numbers", file=label))
    above = next((line for line in reversed(head[: numeric[0]]) if re.search(r"\w", line)), "")
    # Where the headings are two spaces apart, single spaces belong to the cells.
    widest = max(len(_PHRASE.findall(head[number])) for number in numeric)
    token = _PHRASE if len(_PHRASE.findall(above)) == widest > 1 else _WORD
    counts = Counter(len(token.findall(head[number])) for number in numeric)
    model = above if len(token.findall(above)) >= max(counts) else head[numeric[0]]
    spans = [match.span() for match in token.finditer(model)]
    for number, line in enumerate(lines, 1):
        found = list(token.finditer(re.sub(r"^#(?=\s*[^\s\d])", " ", line)))
        cells = [match[0].strip('"') for match in found]
        if 0 < len(found) < len(spans) and number > numeric[0] and year_of(cells[0]) is not None:
            under = [_columns_over(match, spans) for match in found]
            places = [columns[0] for columns in under if len(columns) == 1]
            if len(set(places)) < len(found) or not any("  " in head[row] for row in numeric):
                raise DataError(located(in_row(label, number), message("input_errors.unclear_gap")))
            by_column = dict(zip(places, cells, strict=True))
            cells = [by_column.get(column, "") for column in range(len(spans))]
        yield number, cells


def _columns_over(cell: re.Match[str], spans: list[tuple[int, int]]) -> list[int]:
    return [column for column, (start, end) in enumerate(spans) if start < cell.end() and cell.start() < end]
