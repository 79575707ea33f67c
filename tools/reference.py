"""The parts of the manual's reference that are generated from the code. ``docs/conf.py`` calls this."""

from __future__ import annotations

import inspect
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from types import ModuleType
from typing import Any

import typer

from surplusfit.assessment.settings import FLAT
from surplusfit.cli.app import app
from surplusfit.evaluation.settings import OF_EVALUATION
from surplusfit.jobs.run_file import SECTIONS
from surplusfit.jobs.toml_types import BY_FORM
from tools.public import MODULES, members_of


def _escaped(text: str) -> str:
    return re.sub(r"([\\`*_|<\[\]])", r"\\\1", " ".join(text.split()))


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _row(parameter: Any) -> tuple[str, str]:
    name = parameter.opts[0] if parameter.opts[0].startswith("--") else ""
    return f"`{' '.join(filter(None, (name, parameter.metavar)))}`", _escaped(parameter.help or "")


def _commands() -> Iterator[str]:
    """A setting that a command shares with ``assess``, in the same words, is described only once."""
    commands = typer.main.get_command(app).commands
    settings = [parameter for parameter in commands["assess"].params if parameter.name in FLAT]
    shared = set(map(_row, settings))
    yield "## Commands"
    for name, command in commands.items():
        yield f"### {name}"
        yield _escaped(command.help)
        if own := [row for row in map(_row, command.params) if row not in shared]:
            yield _table(["Argument or option", "Meaning"], own)
        taken = [f"`{parameter.opts[0]}`" for parameter in command.params if _row(parameter) in shared]
        if len(taken) == len(shared):
            yield "It also takes all the [settings](#settings)."
        elif taken:
            yield f"It also takes these [settings](#settings): {', '.join(taken)}."
    yield "## Settings"
    yield "A value in brackets is the default. A setting that starts with the name of a method is only for that one."
    for panel in dict.fromkeys(parameter.rich_help_panel for parameter in settings):
        yield f"### {panel or 'General'}"
        yield _table(["Option", "Meaning"], (_row(own) for own in settings if own.rich_help_panel == panel))


def _run_file() -> Iterator[str]:
    of_evaluation = {name: BY_FORM[setting.form] for name, setting in OF_EVALUATION.items()}
    for section, keys in {**SECTIONS, "evaluation": of_evaluation}.items():
        yield f"## The table `[{section}]`" if section else "## At the top"
        yield _table(["Key", "Its value is"], ((f"`{key}`", _escaped(kind.words)) for key, kind in keys.items()))


def _module(module: ModuleType) -> Iterator[str]:
    objects = {name: getattr(module, name) for name in module.__all__}
    functions = [name for name, found in objects.items() if inspect.isfunction(found)]
    classes = [name for name, found in objects.items() if inspect.isclass(found)]
    if module is not MODULES[0]:  # a class that is at the top too is described there
        classes = [name for name in classes if name not in MODULES[0].__all__]
    yield f".. automodule:: {module.__name__}"
    for title, names in (("Functions", functions), ("Classes", classes)):
        if names:
            yield f".. rubric:: {title}"
            yield ".. autosummary::\n   :nosignatures:\n\n" + "\n".join(f"   {name}" for name in names)
    yield from (f".. autofunction:: {name}" for name in functions)
    for name in classes:
        is_made_by_users = "Parameters\n" in objects[name].__doc__
        yield f".. autoclass:: {name}{'' if is_made_by_users else '()'}"
        for member in members_of(objects[name]):
            kind = "method" if callable(getattr(objects[name], member)) else "property"
            yield f"   .. auto{kind}:: {member}"


def write_pages(folder: Path) -> None:
    pages = {"commands.md": _commands(), "run-file.md": _run_file()}
    pages |= {f"{module.__name__}.rst": _module(module) for module in MODULES}
    folder.mkdir(exist_ok=True)
    for name, parts in pages.items():
        (folder / name).write_text("\n\n".join(parts) + "\n", encoding="utf-8")
