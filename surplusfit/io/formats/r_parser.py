"""The parser of the rdata package, with limits on what a small file can ask for.

rdata has no public way to set such limits, so its private parser is subclassed here, and nowhere else. ``r_library``
checks that the subclass still works before any file is read with it.
"""

from __future__ import annotations

from typing import Any

from ...errors import DataError

# Each text and each part of a list is an object, which costs far more memory than its bytes in the file.
MOST_OBJECTS, MOST_VALUES = 300_000, 5_000_000


class Budget:
    """A count of the objects and the numbers that a file has asked for."""

    def __init__(self, label: str) -> None:
        self._label = label
        self.objects = self.values = 0

    def spend(self, *, objects: int = 0, values: int = 0) -> None:
        self.objects += objects
        self.values += values
        if values < 0 or self.objects > MOST_OBJECTS or self.values > MOST_VALUES:
            raise DataError(
                f"{self._label} is past the limit of {MOST_OBJECTS:,} texts and {MOST_VALUES:,} numbers in an R file. "
                "Save the table alone, or as CSV."
            )


def resolved(item: Any) -> Any:
    """Give the object that a reference stands for, or any other object as it is."""
    return item.referenced_object or item


def parse(data: memoryview, budget: Budget) -> tuple[Any, str | None]:
    """Parse what follows the mark of R's XDR format. Give the object, and the encoding if the header names one."""
    from rdata.parser import DEFAULT_ALTREP_MAP
    from rdata.parser._xdr import ParserXDR

    class Bounded(ParserXDR):  # type: ignore[misc]
        """The library's parser, which counts what a file asks for before making it."""

        def parse_R_object(self, *args: Any, **options: Any) -> Any:
            budget.spend(objects=1)
            return super().parse_R_object(*args, **options)

        def _parse_array(self, dtype: Any) -> Any:
            length = self.parse_int()
            budget.spend(values=length)
            return self._parse_array_values(dtype, length)

        def _parse_bytecode(self, references: Any, repeated: Any = None) -> Any:
            if repeated is None:
                count = self.parse_int()
                budget.spend(values=count)
                repeated = [None] * count
            return super()._parse_bytecode(references, repeated)

        def expand_altrep_to_object(self, info: Any, state: Any) -> Any:
            if state.info.type.name == "REAL":  # a sequence, given by its length and start
                budget.spend(values=int(state.value[0]))
            elif resolved(info.value[0]).value.value == b"deferred_string":
                budget.spend(objects=len(state.value[0].value))
            return super().expand_altrep_to_object(info, state)

    parsed = Bounded(data, expand_altrep=True, altrep_constructor_dict=DEFAULT_ALTREP_MAP).parse_all()
    return parsed.object, parsed.extra.encoding
