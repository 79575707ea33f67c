"""Self-contained HTML pages."""

from __future__ import annotations

import base64
import os
import platform
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import cache
from importlib.metadata import version
from typing import TYPE_CHECKING, Any, TypeAlias

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from .._formatting import printable
from .._version import __version__
from ..messages import message
from .text.section import Section

if TYPE_CHECKING:
    from .drawing import Drawings

_LIBRARIES = ("numpy", "scipy", "pandas", "statsmodels", "lmfit", "numba", "matplotlib")


@dataclass(frozen=True)
class Figures:
    """A group of figures by file name. Those that are not shown on the page are still written as files."""

    drawings: Drawings
    columns: int = 2
    is_shown: bool = True

    def __bool__(self) -> bool:
        return bool(self.drawings) and self.is_shown


Blocks: TypeAlias = Iterator[Section | Figures]


@dataclass(frozen=True)
class Part:
    """A chapter of a page: in order, its sections and its groups of figures."""

    title: str
    blocks: Sequence[Section | Figures]


def around(drawings: Drawings, section: Section) -> Blocks:
    """Give a section's words, then its figures, then its table."""
    yield Section(section.title, section.text)
    yield Figures(drawings)
    yield replace(section, title="", text=())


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
        "kind_of_report": message("sheet.kind", date=_today()),
        "kind_of_overview": message("sheet.kind_of_overview"),
        "kind_of_evaluation": message("sheet.kind_of_evaluation"),
        "contents": message("sheet.contents"),
        "provenance": message("sheet.provenance"),
        "data_hash": message("sheet.data_hash"),
    }


def _today() -> str:
    """Give the date. The usual variable for reproducible output can set another."""
    seconds = os.environ.get("SOURCE_DATE_EPOCH", "")
    is_set = seconds.isdecimal() and len(seconds) < 11
    return (datetime.fromtimestamp(int(seconds), UTC) if is_set else datetime.now()).date().isoformat()


@cache
def _versions() -> str:
    libraries = (f"{library} {version(library)}" for library in _LIBRARIES)
    return ", ".join([f"surplusfit {__version__}", f"Python {platform.python_version()}", *libraries])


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
    groups = [panels or {}, *(block.drawings for part in parts for block in part.blocks if isinstance(block, Figures))]
    files, titles = dict[str, bytes](), dict[str, str]()
    if any(groups):  # a page with no figures does without matplotlib
        from .drawing import figure_files

        files, titles = figure_files({figure: draw for group in groups for figure, draw in group.items()})
    template = _environment().get_template(name)
    html = template.render(
        parts=[part for part in parts if any(part.blocks)],
        panels=list(panels or ()),
        files=files,
        titles=titles,
        commands=commands,
        data_hash=data_hash,
        versions=_versions(),
        words=_fixed_words(),
        **content,
    )
    return {**files, name: html.encode()}
