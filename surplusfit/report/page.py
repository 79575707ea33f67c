"""Self-contained HTML pages."""

from __future__ import annotations

import base64
import platform
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from .._formatting import printable
from .._version import __version__
from .drawing import Drawings, figure_files
from .text.section import Section

_LIBRARIES = ("numpy", "scipy", "pandas", "statsmodels", "lmfit", "numba", "matplotlib")


@dataclass(frozen=True)
class Part:
    """A chapter of a page: in order, its sections and its groups of figures by file name."""

    title: str
    blocks: Sequence[Section | Drawings]
    folded: Section | None = None  # a long table, shown on request


@cache
def _environment() -> Environment:
    def finalize(value: object) -> object:
        return printable(value) if type(value) is str else value

    environment = Environment(
        loader=PackageLoader("surplusfit.report"),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=finalize,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["section"] = lambda section: Markup(section.as_html("h3"))
    environment.tests["section"] = lambda block: isinstance(block, Section)
    environment.filters["base64"] = lambda content: base64.b64encode(content).decode()
    return environment


def page_files(
    name: str, parts: Sequence[Part], *, command: str, data_hash: str, panels: Drawings | None = None, **content: Any
) -> dict[str, bytes]:
    """The page from the template of this name, after each of its figures as files. ``panels`` stand in its opening."""
    groups = [panels or {}, *(block for part in parts for block in part.blocks if not isinstance(block, Section))]
    files, titles = figure_files({name: draw for group in groups for name, draw in group.items()})
    versions = [
        f"surplusfit {__version__}",
        f"Python {platform.python_version()}",
        *(f"{name} {version(name)}" for name in _LIBRARIES),
    ]
    shown = [part for part in parts if any(part.blocks)]
    html = (
        _environment()
        .get_template(name)
        .render(
            parts=shown,
            panels=panels,
            files=files,
            titles=titles,
            command=command,
            data_hash=data_hash,
            versions=", ".join(versions),
            **content,
        )
    )
    return {**files, name: html.encode()}
