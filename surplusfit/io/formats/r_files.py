"""The tables and SPiCT lists in R's .rds and .RData files. They are parsed as data, and nothing in them is run."""

from __future__ import annotations

import bz2
import gzip
import io
import itertools
import lzma
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import Any

from ...errors import DataError
from ...messages import message
from .grid import MAX_BYTES, Grid, too_large
from .r_library import check_rdata
from .r_objects import Converter, kind_of_object
from .r_parser import Budget, parse
from .spict import SpictList, is_spict_list

_UNPACKERS: dict[bytes, Callable[[io.BytesIO], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ\x00": lzma.open,
}
_START = re.compile(
    rb"(?P<workspace>RD[XAB][23]\r?\n)?(?P<format>[XAB])\r?\n"
    rb"(?=\x00\x00\x00[\x02\x03]|[\x02\x03]\x00\x00|[23]\r?\n\d{6}\r?\n)"
)
_DEEPEST = 3  # lists within lists


def is_r_file(data: bytes) -> bool:
    return bool(re.match(rb"\x1f\x8b|BZh[1-9]1AY|\xfd7zXZ\x00", data) or _START.match(data))


def r_grids(data: bytes, label: str) -> dict[str, Callable[[], Grid]]:
    """Give, by the name of each table in the file, the function that reads it."""
    with _blaming_the_file(label):
        data = _unpacked(data, label)
    start = _START.match(data)
    if not start:
        raise DataError(f"{label} is compressed, and is no R file. Unpack it first.")
    if start["format"] != b"X":
        raise DataError(f"{label} is not in R's usual format. Save it again without ascii=TRUE or xdr=FALSE.")
    check_rdata(label)
    found: dict[str, Callable[[], Grid]] = {}
    with _blaming_the_file(label):
        content, encoding = parse(memoryview(data)[start.end() :], Budget(label))
        converter = Converter(encoding)
        objects = dict(converter.pairs(content)) if start["workspace"] else {"data": content}
        for name, item in objects.items():
            found.update(_tables(converter, name, item, label, 0))
    if not found:
        raise DataError(f"{label} holds no data frame, matrix or SPiCT input list.")
    return found


@contextmanager
def _blaming_the_file(label: str) -> Iterator[None]:
    try:
        yield
    except (DataError, MemoryError, ImportError):
        raise
    except Exception:  # the parser has no error of its own for damage
        raise DataError(
            f"{label} is damaged, or holds what cannot be read. Save the table alone, with saveRDS."
        ) from None


def _unpacked(data: bytes, label: str) -> bytes:
    for mark, unpack in _UNPACKERS.items():
        if data.startswith(mark):
            data = unpack(io.BytesIO(data)).read(MAX_BYTES + 1)
            break
    if len(data) > MAX_BYTES:
        raise too_large(label, is_unpacked=True)
    return data


def _tables(
    converter: Converter, name: str, item: Any, label: str, depth: int
) -> Iterator[tuple[str, Callable[[], Grid]]]:
    """Find the tables in an object, and in the lists within it."""
    if matrix := _matrix(converter, item):
        yield name, partial(_grid, *matrix, label, [_object_note(label, name)])
    if kind_of_object(item) != "VEC" or depth > _DEEPEST:
        return
    notes = [_object_note(label, name)]
    entries = converter.entries(item)
    converted = {key: converter.vector(part) for key, part in entries.items()}
    vectors = {key: vector for key, vector in converted.items() if vector is not None}
    is_frame = "data.frame" in converter.attribute(item, "class")
    has_equal_columns = len(vectors) == len(entries) > 1 and len(set(map(len, vectors.values()))) == 1
    if is_spict_list(entries) and not is_frame:
        lists = {key: _vectors_in(converter, part) for key, part in entries.items() if kind_of_object(part) == "VEC"}
        yield name, SpictList(vectors | lists, label, notes)
    elif is_frame or has_equal_columns:
        notes += filter(None, (converter.time_zone_note(key, entries[key]) for key in vectors))
        yield name, partial(_grid, vectors, converter.attribute(item, "row.names"), label, notes)
    else:
        for key, part in entries.items():
            yield from _tables(converter, f"{name}${key}", part, label, depth + 1)


def _object_note(label: str, name: str) -> str:
    return message("input_files.r_object", file=label, name=name)


def _vectors_in(converter: Converter, item: Any, depth: int = 1) -> dict[str, Any]:
    """Give the vectors of a list, and of the lists in it, as SPiCT's priors for each index are."""
    return {
        name: _vectors_in(converter, part, 0) if depth and kind_of_object(part) == "VEC" else converter.vector(part)
        for name, part in converter.entries(item).items()
    }


def _matrix(converter: Converter, item: Any) -> tuple[dict[str, list[Any]], list[Any]] | None:
    """Give the columns and the row names of a matrix whose columns have names."""
    shape = converter.attribute(item, "dim")
    if len(shape) != 2:
        return None
    values = converter.vector(item)
    margins = dict(converter.pairs(item.attributes)).get("dimnames")
    if not values or margins is None or not margins.value:
        return None
    row_names, headings = map(converter.vector, margins.value[:2])
    if not headings:
        return None
    height = shape[0]
    columns = {heading: values[at * height : (at + 1) * height] for at, heading in enumerate(headings)}
    return columns, row_names or []


def _grid(columns: Mapping[str, list[Any]], row_names: list[Any], label: str, notes: list[str]) -> Grid:
    headings, series = list(columns), list(columns.values())
    # R stores the usual row names, 1 to n, as NA and a count.
    if row_names and row_names[0] is not None:
        headings.append("")
        series.append(row_names)
    rows = itertools.chain([headings], itertools.zip_longest(*series))
    return Grid(label, enumerate(rows), notes)
