"""What is public: the names in the three ``__all__`` lists, and the members of their classes."""

from __future__ import annotations

import dataclasses
import inspect
from collections.abc import Iterator

import surplusfit as sf
from surplusfit.models.model import Model

MODULES = (sf, sf.datapoor, sf.plots)
# These members serve the package itself, and may change.
_INTERNAL = {
    *("rows", "tables", "upgraded", "estimates", "values", "findings", "draws", "kept_draws", "observed"),
    *("advised_row", "check_rows", "label_of", "dcac_mortality", "in_words", "screened", "with_checked"),
}
_OF_MODELS = ("fit", "to_lmfit")


def members_of(kind: type) -> list[str]:
    """Name the public methods and properties of a class."""
    if issubclass(kind, Model):
        return [name for name in _OF_MODELS if hasattr(kind, name)]
    if not dataclasses.is_dataclass(kind):
        return []
    hidden = _INTERNAL | {field.name for field in dataclasses.fields(kind)}
    return [name for name in dir(kind) if not name.startswith("_") and name not in hidden]


def public_objects() -> Iterator[tuple[str, object]]:
    """Give each function, class, method and property with its whole name."""
    for module in MODULES:
        for name in module.__all__:
            found = getattr(module, name)
            if not inspect.ismodule(found):
                yield f"{module.__name__}.{name}", found
            for member in members_of(found) if inspect.isclass(found) else ():
                yield f"{module.__name__}.{name}.{member}", getattr(found, member)
