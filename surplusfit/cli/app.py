"""The ``surplusfit`` command. Each command imports what it needs when it runs, so that help is quick."""

import gc
import inspect
import io
import os
import sys
import warnings
from collections.abc import Callable
from typing import Annotated, Any, get_args

import typer
from typer.core import TyperCommand, TyperGroup

from .._version import __version__
from ..cores import command_process
from ..messages.spelling import Spelling, spelt_as
from . import assess, batch, catch_only, compare, datasets, dcac, estimate, evaluate, fit, project, read, serve
from .console import Console
from .faults import as_a_process, in_one_line
from .flags import Flags


def _without_a_value(help_option: Any) -> Any:
    """Typer would show its own option as if it took a value."""
    if help_option:
        help_option.metavar = ""
    return help_option


class _Command(TyperCommand):
    def get_help_option(self, ctx: Any) -> Any:
        return _without_a_value(super().get_help_option(ctx))


class _Group(TyperGroup):
    def get_help_option(self, ctx: Any) -> Any:
        return _without_a_value(super().get_help_option(ctx))


app = typer.Typer(
    cls=_Group,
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
        bool, typer.Option("--version", help="Show the version.", callback=_show_version, is_eager=True, metavar="")
    ] = False,
) -> None:
    """Only here to hold --version."""


def warm_up() -> None:
    """Compile everything ahead, so that no later run waits: for a class, or a container's image."""
    from ..jobs import warm_up as job

    job.warm_up(Console())


def _register(command: Callable[..., None]) -> None:
    """Add a command. A parameter that is annotated with ``Flags`` stands for all of those flags."""
    parameters, groups = [], {}
    for name, parameter in inspect.signature(command).parameters.items():
        annotation = get_args(parameter.annotation)[-1]
        if isinstance(annotation, Flags):
            groups[name] = annotation
        else:
            parameters.append(parameter.replace(kind=parameter.KEYWORD_ONLY))
    parameters += [parameter for flags in groups.values() for parameter in flags.parameters()]

    def call(**arguments: Any) -> None:
        with spelt_as(Spelling.FLAG), in_one_line(str(arguments.get("language")).strip().lower()):
            settings = {name: flags.take_from(arguments) for name, flags in groups.items()}
            command(**arguments, **settings)

    vars(call)["__signature__"] = inspect.Signature(parameters)
    call.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    call.__name__, call.__doc__ = command.__name__, command.__doc__
    app.command(cls=_Command)(call)


for _command in (
    assess.assess,
    serve.serve,
    assess.run,
    read.read,
    fit.fit,
    project.project,
    compare.compare,
    evaluate.evaluate,
    estimate.estimate,
    dcac.dcac,
    catch_only.catch_only,
    batch.batch,
    datasets.datasets,
    warm_up,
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
    # A number that overflows is reported by a check, in words. NumPy's own warning would only alarm.
    if not sys.warnoptions:
        warnings.simplefilter("ignore", RuntimeWarning)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    with as_a_process():
        app(prog_name="surplusfit")
