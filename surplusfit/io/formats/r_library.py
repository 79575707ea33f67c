"""A check that the installed rdata package works as ``r_parser`` and ``r_objects`` expect.

rdata has no error of its own for a damaged file, so a failure does not show whether the file or the library is at
fault. Reading a small file of known content first tells the two apart. It also finds a change that raises nothing,
such as a renamed method that would switch a limit off.
"""

from __future__ import annotations

import struct

from ...errors import DataError, MachineError
from .r_objects import Converter
from .r_parser import Budget, parse

_REQUIREMENT = "rdata>=1.1,<1.2"

# The codes of R's types, and the flags that go with them.
_SYMBOL, _PAIR, _TEXT, _INTEGERS, _DOUBLES, _TEXTS, _LIST, _BYTECODE = 1, 2, 9, 13, 14, 16, 19, 21
_COMPACT, _NULL = 238, 254
_HAS_ATTRIBUTES, _HAS_TAG, _IS_LATIN_1 = 1 << 9, 1 << 10, 1 << 14
_INTEGER_NA = -(2**31)

_SAMPLE_CONTENT = {
    "whole": [7, None],
    "real": [0.5],
    "native": ["€"],
    "marked": ["ñ"],
    "sequence": [2001, 2002, 2003],
    "deferred": ["4.5"],
    "code": None,
}
_SAMPLE_OBJECTS, _SAMPLE_VALUES = 48, 16  # what the limits should count, once the compact forms are expanded


class LibraryError(MachineError, DataError):
    """A library cannot read a file, through no fault of the file. In a folder, the other files are still read."""


def check_rdata(label: str) -> None:
    """Raise an error that blames rdata, unless it reads the sample rightly and counts all that the sample asks for."""
    budget = Budget(label)
    try:
        item, encoding = parse(memoryview(_sample()), budget)
        converter = Converter(encoding)
        content = {name: converter.vector(part) for name, part in converter.entries(item).items()}
    except MemoryError:
        raise
    except Exception as error:
        raise _library_error(label) from error
    if content != _SAMPLE_CONTENT or (budget.objects, budget.values) != (_SAMPLE_OBJECTS, _SAMPLE_VALUES):
        raise _library_error(label)


def _library_error(label: str) -> LibraryError:
    from importlib import metadata

    try:
        cause = f"the installed rdata package ({metadata.version('rdata')}) does not work with this surplusfit"
    except metadata.PackageNotFoundError:
        cause = "the rdata package is not installed"
    return LibraryError(
        f"{label} cannot be read, because {cause}. The file is not at fault. "
        f'Run pip install "{_REQUIREMENT}", or save the table as CSV.'
    )


def _integers(*values: int) -> bytes:
    return struct.pack(f">{len(values)}i", *values)


def _doubles(*values: float) -> bytes:
    return _integers(_DOUBLES, len(values)) + struct.pack(f">{len(values)}d", *values)


def _text(content: bytes, flags: int = 0) -> bytes:
    return _integers(_TEXT | flags, len(content)) + content


def _compact(name: bytes, kind: int, state: bytes) -> bytes:
    """Write a vector in one of R's compact forms, which the parser expands."""
    names = b"".join(_integers(_PAIR, _SYMBOL) + _text(word) for word in (name, b"base"))
    return _integers(_COMPACT) + names + _integers(_PAIR, _INTEGERS, 1, kind, _NULL) + state + _integers(_NULL)


def _sample() -> bytes:
    """Write a named list that takes every path of the parser on which a limit is counted."""
    header = _integers(3, 0x40000, 0x30500, len(b"CP1252")) + b"CP1252"
    parts = [
        _integers(_INTEGERS, 2, 7, _INTEGER_NA),
        _doubles(0.5),
        _integers(_TEXTS, 1) + _text("€".encode("cp1252")),
        _integers(_TEXTS, 1) + _text("ñ".encode("latin-1"), _IS_LATIN_1),
        _compact(b"compact_intseq", _INTEGERS, _doubles(3, 2001, 1)),
        _compact(b"deferred_string", _TEXTS, _integers(_PAIR) + _doubles(4.5) + _integers(_INTEGERS, 1, 0)),
        _integers(_BYTECODE, 2, _INTEGERS, 1, 12, 0),
    ]
    names = _integers(_TEXTS, len(parts)) + b"".join(_text(name.encode()) for name in _SAMPLE_CONTENT)
    attributes = _integers(_PAIR | _HAS_TAG, _SYMBOL) + _text(b"names") + names + _integers(_NULL)
    return header + _integers(_LIST | _HAS_ATTRIBUTES, len(parts)) + b"".join(parts) + attributes
