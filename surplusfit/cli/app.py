"""The ``surplusfit`` command. Each command imports what it needs when it runs, so that help is quick."""

import dataclasses
import functools
import gc
import inspect
import io
import os
import sys
from collections.abc import Callable, Mapping
from typing import Annotated, Any

import typer

from .._version import __version__
from ..cores import command_process
from . import assess, batch, catch_only, compiling, datasets, dcac, estimate, fit, project, read, run
from .faults import as_a_process, in_one_line

app = typer.Typer(
    help="Fish stock assessment with surplus-production models. Start with: surplusfit assess arabian_shrimp",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["--help", "-h"]},
)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"surplusfit {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", help="Show the version.", callback=_show_version, is_eager=True)
    ] = False,
) -> None:
    """Only here to hold --version."""


def _register(command: Callable[..., None]) -> None:
    """Add a command. A parameter whose type is a dataclass stands for all of that class's fields as options."""
    own = inspect.signature(command).parameters
    groups: Mapping[str, Any] = {
        name: p.annotation for name, p in own.items() if dataclasses.is_dataclass(p.annotation)
    }
    flat = {name: parameter for name, parameter in own.items() if name not in groups}
    # A command's own option takes the place of a group's of the same name.
    members = {
        name: [key for key in inspect.signature(group).parameters if key not in flat] for name, group in groups.items()
    }
    flat |= {key: inspect.signature(groups[name]).parameters[key] for name, keys in members.items() for key in keys}

    @functools.wraps(command)
    def call(**given: Any) -> None:
        grouped = {name: groups[name](**{key: given.pop(key) for key in keys}) for name, keys in members.items()}
        with in_one_line():
            command(**given, **grouped)

    call.__signature__ = inspect.Signature([p.replace(kind=p.KEYWORD_ONLY) for p in flat.values()])  # type: ignore[attr-defined]
    call.__annotations__ = {name: parameter.annotation for name, parameter in flat.items()}
    del call.__wrapped__
    app.command()(call)


for _command in (
    assess.assess,
    run.run,
    read.read,
    fit.fit,
    project.project,
    estimate.estimate,
    dcac.dcac,
    catch_only.catch_only,
    batch.batch,
    datasets.datasets,
    compiling.warm_up,
):
    _register(_command)


def main() -> None:
    # The matrices are tiny, and idle BLAS threads would only compete with a batch's workers.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # The command's figures go to files, whatever window or notebook the user's own plots go to.
    os.environ["MPLBACKEND"] = "agg"
    command_process.add(os.getpid())
    # Loading the libraries and drawing make millions of objects, few of them garbage.
    gc.set_threshold(50_000, 10, 10)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    with as_a_process():
        app(prog_name="surplusfit")
