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

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from .._formatting import printable
from .._version import __version__
from ..messages.languages import ENGLISH
from ..messages.message import message, retold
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


def environment_of(*packages: str) -> Environment:
    """Give the report's templates, and those of other packages that include them. All that they show is escaped."""

    def finalize(value: object) -> object:
        is_text = isinstance(value, str) and not isinstance(value, Markup)
        return printable(str(value)) if is_text else value

    environment = Environment(
        loader=ChoiceLoader([PackageLoader(package) for package in (*packages, "surplusfit.report")]),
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


_environment = cache(environment_of)


def fixed_words(language: str) -> dict[str, str]:
    """Give the words that the templates show whatever the results are. Those of the chapters stay in English."""
    of_sheet = {
        "kind_of_report": message("sheet.kind", date=_today()),
        "translation": message("sheet.translation"),
        "chapters_in_english": message("sheet.chapters_in_english"),
        "contents": message("sheet.contents"),
    }
    return {
        **{name: retold(words, language) for name, words in of_sheet.items()},
        "kind_of_overview": message("sheet.kind_of_overview"),
        "kind_of_evaluation": message("sheet.kind_of_evaluation"),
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
    names: Sequence[str],
    parts: Sequence[Part],
    *,
    commands: Sequence[str],
    data_hash: str,
    panels: Drawings | None = None,
    language: str = ENGLISH,
    **content: Any,
) -> dict[str, bytes]:
    """Give the files of a page's figures, and a page from each template, with ``panels`` at its top."""
    groups = [panels or {}, *(block.drawings for part in parts for block in part.blocks if isinstance(block, Figures))]
    files, titles = dict[str, bytes](), dict[str, str]()
    if any(groups):  # a page with no figures does without matplotlib
        from .drawing import figure_files

        files, titles = figure_files({figure: draw for group in groups for figure, draw in group.items()})
    content |= {
        "parts": [part for part in parts if any(part.blocks)],
        "panels": list(panels or ()),
        "files": files,
        "titles": titles,
        "commands": commands,
        "data_hash": data_hash,
        "versions": _versions(),
        "language": language,
        "words": fixed_words(language),
    }
    return files | {name: _environment().get_template(name).render(content).encode() for name in names}
