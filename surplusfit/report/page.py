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
from ..messages import message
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
        is_text = isinstance(value, str) and not isinstance(value, Markup)
        return printable(str(value)) if is_text else value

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


def _fixed_words() -> dict[str, str]:
    """Give the words that the templates show whatever the results are."""
    return {
        "kind_of_report": message("sheet.kind"),
        "kind_of_overview": message("sheet.kind_of_overview"),
        "kind_of_evaluation": message("sheet.kind_of_evaluation"),
        "contents": message("sheet.contents"),
        "yearly_numbers": message("sheet.yearly_numbers"),
        "provenance": message("sheet.provenance"),
        "data_hash": message("sheet.data_hash"),
    }


def page_files(
    name: str,
    parts: Sequence[Part],
    *,
    commands: Sequence[str],
    data_hash: str,
    panels: Drawings | None = None,
    **content: Any,
) -> dict[str, bytes]:
    """Give the files of a page's figures, and then the page from the template ``name``, with ``panels`` at its top."""
    groups = [panels or {}, *(block for part in parts for block in part.blocks if not isinstance(block, Section))]
    files, titles = figure_files({figure: draw for group in groups for figure, draw in group.items()})
    versions = [
        f"surplusfit {__version__}",
        f"Python {platform.python_version()}",
        *(f"{library} {version(library)}" for library in _LIBRARIES),
    ]
    template = _environment().get_template(name)
    html = template.render(
        parts=[part for part in parts if any(part.blocks)],
        panels=panels,
        files=files,
        titles=titles,
        commands=commands,
        data_hash=data_hash,
        versions=", ".join(versions),
        words=_fixed_words(),
        **content,
    )
    return {**files, name: html.encode()}
