"""Check the docstring of everything public with numpydoc's validator. ``make lint`` runs this."""

from __future__ import annotations

import dataclasses
import inspect
import sys
from collections.abc import Iterator

from numpydoc.validate import validate

from surplusfit._results import Result
from surplusfit.data.history import History
from surplusfit.datapoor import YieldCurve
from tools.public import public_objects

# A summary on the line of the opening quotes is ruff's style, and not every object needs more text or cross-references.
_NEVER = {"GL01", "GL02", "ES01", "SA01"}
_OF_PARAMETERS = {"PR01", "PR02", "PR03"}
# These need a file of another program, or differ from the other plots only in what they draw.
_WITHOUT_EXAMPLE = ("surplusfit.read_aspic", "surplusfit.read_spict", "surplusfit.plots.")


def _is_made_by_users(found: object) -> bool:
    if not inspect.isclass(found):
        return inspect.isroutine(found)
    return found is History or (dataclasses.is_dataclass(found) and not issubclass(found, Result | YieldCurve))


def faults() -> Iterator[str]:
    for name, found in public_objects():
        ignored = set(_NEVER)
        if not _is_made_by_users(found):  # a result describes its attributes, and a property only itself
            ignored |= {*_OF_PARAMETERS, "EX01", "RT01"}
        if name.split(".")[-2][0].isupper() or name.startswith(_WITHOUT_EXAMPLE):
            ignored.add("EX01")
        if name.endswith(".to_dict"):  # a class that adds keys has the docstring of Result's
            ignored.add("GL08")
        if name == "surplusfit.read_history":  # its **options are listed one by one
            ignored.add("PR02")
        yield from (f"{name}: {code} {text}" for code, text in validate(name)["errors"] if code not in ignored)


if __name__ == "__main__":
    sys.exit("\n".join(faults()) or None)
