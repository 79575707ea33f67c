"""The tables and SPiCT lists in R's .rds and .RData files. They are parsed as data, and nothing in them is run."""

from __future__ import annotations

import bz2
import datetime
import gzip
import io
import itertools
import lzma
import re
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any

from ...errors import DataError
from .grid import MAX_BYTES, Grid, too_large
from .spict import is_spict_list, spict_list_grid

_UNPACKERS: dict[bytes, Callable[[io.BytesIO], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ\x00": lzma.open,
}
_START = re.compile(
    rb"(RD[XAB][23]\r?\n)?([XAB])\r?\n(?=\x00\x00\x00[\x02\x03]|[\x02\x03]\x00\x00|[23]\r?\n\d{6}\r?\n)"
)
# Each text and each part of a list is an object, which costs far more memory than its bytes in the file.
_MOST_OBJECTS, _MOST_VALUES = 300_000, 5_000_000
_DEEPEST = 3  # lists within lists
_LATIN_1 = 1 << 2  # among the flags of a text
_R_EPOCH = datetime.datetime(1970, 1, 1)


def is_r_file(data: bytes) -> bool:
    return bool(re.match(rb"\x1f\x8b|BZh[1-9]1AY|\xfd7zXZ\x00", data) or _START.match(data))


def r_grids(data: bytes, label: str) -> dict[str, Callable[[], Grid]]:
    """By the name of each table in the file, what reads it."""
    try:
        for mark, unpack in _UNPACKERS.items():
            if data.startswith(mark):
                data = unpack(io.BytesIO(data)).read(MAX_BYTES + 1)
                break
        if len(data) > MAX_BYTES:
            raise too_large(label, " when unpacked")
        if not (start := _START.match(data)):
            raise DataError(f"{label} is compressed, and is no R file. Unpack it first.")
        if start[2] != b"X":
            raise DataError(f"{label} is not in R's usual format. Save it again without ascii=TRUE or xdr=FALSE.")
        content = _parsed(memoryview(data)[start.end() :], label)
        objects = dict(_pairs(content)) if start[1] else {"data": content}
        found = dict(itertools.chain.from_iterable(_tables(name, item, label, 0) for name, item in objects.items()))
    except (DataError, MemoryError, ImportError):
        raise
    except Exception:  # the parser has no error of its own for damage
        raise DataError(
            f"{label} is damaged, or holds what cannot be read. Save the table alone, with saveRDS."
        ) from None
    if not found:
        raise DataError(f"{label} holds no data frame, matrix or SPiCT input list.")
    return found


def _parsed(data: memoryview, label: str) -> Any:
    from rdata.parser import DEFAULT_ALTREP_MAP
    from rdata.parser._xdr import ParserXDR

    left = {"objects": _MOST_OBJECTS, "values": _MOST_VALUES}

    def spend(kind: str, count: float) -> None:
        left[kind] -= int(count)
        if count < 0 or left[kind] < 0:
            raise DataError(
                f"{label} is past the limit of {_MOST_OBJECTS:,} texts and {_MOST_VALUES:,} numbers in an R file. "
                "Save the table alone, or as CSV."
            )

    class Bounded(ParserXDR):  # type: ignore[misc]
        """The library's parser, which counts what a file asks for before making it."""

        def parse_R_object(self, *args: Any, **options: Any) -> Any:
            spend("objects", 1)
            return super().parse_R_object(*args, **options)

        def _parse_array(self, dtype: Any) -> Any:
            spend("values", length := self.parse_int())
            return self._parse_array_values(dtype, length)

        def _parse_bytecode(self, references: Any, repeated: Any = None) -> Any:
            if repeated is None:
                spend("values", count := self.parse_int())
                repeated = [None] * count
            return super()._parse_bytecode(references, repeated)

        def expand_altrep_to_object(self, info: Any, state: Any) -> Any:
            if state.info.type.name == "REAL":  # a sequence, given by its length and start
                spend("values", state.value[0])
            elif _resolved(info.value[0]).value.value == b"deferred_string":
                spend("objects", len(state.value[0].value))
            return super().expand_altrep_to_object(info, state)

    return Bounded(data, expand_altrep=True, altrep_constructor_dict=DEFAULT_ALTREP_MAP).parse_all().object


def _resolved(item: Any) -> Any:
    return item.referenced_object or item


def _text(item: Any) -> str | None:
    return (
        None if item.value is None else item.value.decode("latin-1" if item.info.gp & _LATIN_1 else "utf-8", "replace")
    )


def _pairs(item: Any) -> Iterator[tuple[str, Any]]:
    """Of a list of attributes, or of the objects in a workspace."""
    while item is not None and item.info.type.name == "LIST":
        yield _text(_resolved(item.tag).value) or "", item.value[0]
        item = item.value[1]


def _attribute(item: Any, name: str) -> list[Any]:
    return next((_vector(value) or [] for key, value in _pairs(item.attributes) if key == name), [])


def _vector(item: Any) -> list[Any] | None:
    """Numbers, texts or dates, with None for NA; for anything else, None."""
    kind = item.info.type.name
    if kind == "STR":
        return [_text(part) for part in item.value]
    if kind not in ("INT", "REAL", "LGL"):
        return None
    values, classes = item.value.tolist(), _attribute(item, "class")
    if "factor" in classes:
        levels = _attribute(item, "levels")
        return [None if code is None else levels[code - 1] for code in values]
    if {"Date", "POSIXct"} & set(classes):
        unit = datetime.timedelta(days=1) if "Date" in classes else datetime.timedelta(seconds=1)
        return [_R_EPOCH + value * unit if value is not None and value == value else None for value in values]
    return list(values)


def _entries(item: Any) -> dict[str, Any]:
    names = itertools.chain(_attribute(item, "names"), itertools.repeat(None))
    found: dict[str, Any] = {}
    for number, (name, part) in enumerate(zip(names, item.value, strict=False), 1):
        found[f"{name} ({number})" if name in found else name or str(number)] = part
    return found


def _tables(name: str, item: Any, label: str, depth: int) -> Iterator[tuple[str, Callable[[], Grid]]]:
    notes = [f"{label}: the R object {name}."]
    if len(shape := _attribute(item, "dim")) == 2 and (values := _vector(item)):
        margins = next((value.value for key, value in _pairs(item.attributes) if key == "dimnames"), None)
        if margins and (headings := _vector(margins[1])):
            columns = {heading: values[at * shape[0] : (at + 1) * shape[0]] for at, heading in enumerate(headings)}
            yield name, partial(_grid, columns, _vector(margins[0]) or [], label, notes)
    if item.info.type.name != "VEC" or depth > _DEEPEST:
        return
    entries = _entries(item)
    vectors = {key: vector for key, part in entries.items() if (vector := _vector(part)) is not None}
    is_frame = "data.frame" in _attribute(item, "class")
    if is_spict_list(entries) and not is_frame:
        lists = {key: part for key, part in entries.items() if part.info.type.name == "VEC"}
        nested = {key: {own: _vector(one) for own, one in _entries(part).items()} for key, part in lists.items()}
        yield name, partial(spict_list_grid, vectors | nested, label, notes)
    elif is_frame or (len(vectors) == len(entries) > 1 and len(set(map(len, vectors.values()))) == 1):
        yield name, partial(_grid, vectors, _attribute(item, "row.names"), label, notes)
    else:
        for key, part in entries.items():
            yield from _tables(f"{name}${key}", part, label, depth + 1)


def _grid(columns: Mapping[str, list[Any]], row_names: list[Any], label: str, notes: list[str]) -> Grid:
    # R stores the usual row names, 1 to n, as NA and a count.
    series = [*columns.values(), *[row_names] * bool(row_names and row_names[0] is not None)]
    rows = itertools.chain([[*columns, ""][: len(series)]], itertools.zip_longest(*series))
    return Grid(label, enumerate(rows), notes)
