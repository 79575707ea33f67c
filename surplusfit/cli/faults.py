"""How a command ends when something goes wrong. Only a bug of ours shows a traceback."""

import contextlib
import gc
import os
import signal
import sys
import traceback
from collections.abc import Iterator
from typing import NoReturn

import typer

from .._formatting import printable
from .._version import __version__
from ..errors import MachineError, SurplusfitError, TooLargeError, words_of
from ..messages.languages import ENGLISH, LANGUAGES
from ..messages.message import message, retold

BAD_INPUT, FAULT = 2, 1
# How the system's loader says that a library does not fit in memory.
_NO_ROOM = ("failed to map segment", "cannot allocate memory", "can't start new thread")


def _say(line: str) -> None:
    with contextlib.suppress(OSError, ValueError):
        print(printable(line), file=sys.stderr)


def _of_the_machine(error: Exception) -> str:
    """What went wrong, if the fault is not ours."""
    if isinstance(error, MemoryError) or any(words in str(error).lower() for words in _NO_ROOM):
        return "The machine ran out of memory. Ask for fewer replicates, draws or jobs."
    if isinstance(error, OSError):
        return f"{error.filename or 'The output cannot be written, or a file read'}: {error.strerror or error}."
    return ""


@contextlib.contextmanager
def in_one_line(language: str | None = None) -> Iterator[None]:
    try:
        yield
        if sys.stdout:
            sys.stdout.flush()
    except SurplusfitError as error:
        _say(retold(message("jobs.error", error=words_of(error)), language if language in LANGUAGES else ENGLISH))
        is_fault = isinstance(error, MachineError) and not isinstance(error, TooLargeError)
        raise typer.Exit(FAULT if is_fault else BAD_INPUT) from None
    except KeyboardInterrupt:
        _say("Interrupted.")
        raise typer.Exit(FAULT) from None
    except Exception as error:
        if not (cause := _of_the_machine(error)):
            raise
        if not isinstance(error, BrokenPipeError):  # whoever was reading has seen enough
            _say(f"Error: {cause}")
        raise typer.Exit(FAULT) from None


def _interrupted(*_: object) -> NoReturn:
    """A second Ctrl-C does not wait for the tidying up. Workers end with this process."""
    signal.signal(signal.SIGINT, lambda *_: os._exit(FAULT))
    raise KeyboardInterrupt


@contextlib.contextmanager
def as_a_process() -> Iterator[None]:
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, _interrupted)
    try:
        yield
    except Exception as error:
        if cause := _of_the_machine(error):
            _say(f"Error: {cause}")
        else:
            traceback.print_exc()
            _say(
                f"This is a bug in surplusfit {__version__}, and no fault of your data. Please report it to the "
                "project's maintainers, with the lines above, the command and, if you can, the file."
            )
        sys.exit(FAULT)
    finally:
        gc.freeze()  # spares a last search for garbage among the libraries' objects
        try:
            if sys.stdout:
                sys.stdout.flush()
        except OSError:
            # Python would try again on its way out, and complain.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
