"""Stored results side by side."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path

from ..errors import DataError
from ..messages import message
from ..messages.phrases import no_effect
from ..report.formats import document
from .flat import Flat
from .listener import Listener
from .output import Figure, Output, delivered


def compare(results: Sequence[str], settings: Flat, out: Path | None, listener: Listener) -> Output:
    """Compare the results at these paths, each of which may have ``NAME=`` before it."""
    paths = _by_name(results)
    with listener.working():
        from ..models.estimates import STATES
        from ..report.text.results import sections_of
        from ..storage import comparing

        comparison = comparing.compare(paths, **settings)
        if settings and not any(map(comparing.is_bare_fit, paths.values())):
            listener.notice(*no_effect(message("idle.no_bare_fit"), list(settings)))
    trajectories = comparison.tables["trajectories"]
    return delivered(
        "compare",
        sections_of(comparison),
        document(comparison.to_dict(), settings={"results": paths, **settings}),
        {"runs": comparison.rows, "trajectories": trajectories},
        {name: Figure("compare", comparison, {"quantity": name}) for name in STATES if trajectories},
        out,
        listener,
    )


def _by_name(results: Sequence[str]) -> dict[str, str]:
    paths: dict[str, str] = {}
    for result in results:
        name, _, path = result.partition("=")
        if not (name and path) or os.path.exists(result):
            name, path = os.path.normpath(result), result
        if name in paths:
            raise DataError(f"Two results are called {name}. Write NAME=PATH to give each its own name.")
        paths[name] = path
    return paths
