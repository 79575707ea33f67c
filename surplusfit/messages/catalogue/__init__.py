"""The English sentences, in one module for each topic.

The key ``"checks.converged"`` names the entry ``"converged"`` of ``ENTRIES`` in ``checks.py``. An entry is an
:class:`Entry`, or just its text. ``messages/rendering.py`` lists the forms that a blank may take.
"""

from __future__ import annotations

import pkgutil
from functools import cache
from importlib import import_module

from ..entries import Entry


@cache
def entries_on(topic: str) -> dict[str, Entry]:
    """Load the entries of one topic, by their whole keys."""
    entries = import_module(f"{__name__}.{topic}").ENTRIES
    return {f"{topic}.{name}": Entry(entry) if isinstance(entry, str) else entry for name, entry in entries.items()}


def entry_for(key: str) -> Entry:
    return entries_on(key.partition(".")[0])[key]


def topics() -> list[str]:
    return [module.name for module in pkgutil.iter_modules(__path__)]
