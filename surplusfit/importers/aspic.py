"""ASPIC 5 and 7 input files."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._values import Keywords
from ..curves import shape_for
from ..data.history import MAX_INDICES, History
from ..data.index import Index, rows_seen
from ..data.yearly import MAX_YEARS
from ..errors import DataError
from ..io.formats.grid import Source, read_bytes
from ..io.formats.text_files import text_lines
from ..messages import message
from ..models.outline import parameter_name

if TYPE_CHECKING:
    from ..models.observation.model import ObservationErrorModel

SUFFIXES = (".inp", ".a7inp")
_TIMINGS: dict[str, float | str] = {"0": 0.0, "1": "mean", "2": 1.0, "C": "mean", "E": "mean"}
_TYPES = ("CC", "CE", "I0", "I1", "I2", "B0", "B1", "B2")
_REFUSED = {
    "GENGRID": "a grid of shapes. Use GENFIT",
    "EFT": "conditioning on effort. Use YLD",
    "MLE": "this likelihood. Use SSE, which gives the same estimates where the series have one weight",
    "MAP": "ASPIC's priors. Use SSE, and give priors with --prior",
    "PRIOR": "ASPIC's priors. Leave it out, and give priors with --prior",
    "LAV": "least absolute values. Use SSE",
    "WTDSSE": "this weighted objective. Use SSE, which applies the series' weights",
}
# ASPIC bounds MSY and K and leaves r free, so these are our own choice, wide enough for any stock.
_R_BOUNDS = (1e-3, 10.0)


class _Lines:
    """The file's lines in turn, with their place for messages."""

    def __init__(self, lines: Iterator[str], label: str) -> None:
        filled = ((number, line.strip()) for number, line in enumerate(lines, 1) if line.strip())
        after_comments = itertools.dropwhile(lambda row: row[1].startswith("#"), filled)
        first = list(itertools.islice(after_comments, 1))
        self.version = 7 if first and first[0][1].upper().strip("\"'").startswith("ASPIC-V7") else 5
        uncommented = (row for row in filled if not row[1].startswith("#"))
        self._lines = uncommented if self.version == 7 else itertools.chain(first, filled)
        self.label, self._number = label, 0

    def error(self, fault: str) -> DataError:
        return DataError(f"{self.label}, line {self._number}: {fault}")

    def _next(self, what: str) -> str:
        self._number, line = next(self._lines, (self._number, ""))
        if not line:
            raise self.error(f"the file ends before {what}.")
        return line

    def title(self, what: str) -> str:
        line = self._next(what)
        quoted = re.match(r"""(["'])(.*?)\1""", line)
        return (quoted[2] if quoted else line.partition("##")[0]).strip()

    def words(self, what: str) -> list[str]:
        return [word.strip("\"'").upper() for word in re.split(r"[\s,]+", self._next(what))]

    def setting(self, words: list[str], at: int, allowed: tuple[str, ...]) -> str:
        word = words[at] if at < len(words) else ""
        if word in _REFUSED:
            raise self.error(f"{word} is not supported: surplusfit does not have {_REFUSED[word]}.")
        if word not in allowed:
            raise self.error(
                f'expected {" or ".join(allowed)} as in an ASPIC {self.version} file, but found "{word[:30]}".'
            )
        return word

    def numbers(self, count: int, what: str, words: list[str] | None = None) -> list[float]:
        words = self.words(what) if words is None else words
        try:
            values = [float(word.replace("D", "E")) for word in words[:count]]
        except ValueError:
            values = []
        if len(values) < count or not all(map(math.isfinite, values)):
            raise self.error(f"expected {count} number(s) for {what}.")
        return values

    def count(self, what: str, most: int, words: list[str] | None = None) -> int:
        (value,) = self.numbers(1, what, words)
        if not value.is_integer() or not 1 <= value <= most:
            raise self.error(f"{what} must be a whole number from 1 to the limit of {most:,}.")
        return int(value)


class AspicRun(NamedTuple):
    """What a file holds, apart from the model, which is slow to load."""

    history: History
    options: Keywords
    label: str

    def model(self) -> ObservationErrorModel:
        from ..models.observation.model import ObservationErrorModel

        try:
            return ObservationErrorModel(self.history, dynamics="continuous", **self.options)
        except DataError as error:
            raise DataError(f"{self.label}: {error}") from None


class _Head(NamedTuple):
    """All that comes before the data."""

    title: str
    mode: str
    trials: float
    years: int
    weights: list[float]
    held_q: list[float | None]
    options: dict[str, Any]  # of the model


def read_aspic(source: Source, *, encoding: str | None = None) -> ObservationErrorModel:
    """Read the model that an input file of ASPIC 5 or 7 describes.

    Starting values and search settings are not needed. A setting that would change the answer, and that surplusfit does
    not have, is refused by name.

    Parameters
    ----------
    source : path or file
        The input file.
    encoding : str, optional
        The text encoding. By default, it is guessed.

    Returns
    -------
    ObservationErrorModel
        The model, ready to be fitted.
    """
    return aspic_run(source, encoding=encoding).model()


def aspic_run(source: Source, *, encoding: str | None = None) -> AspicRun:
    data, label = read_bytes(source)
    lines = _Lines(text_lines(data, label, encoding)[0], label)
    head = _head_of_7(lines) if lines.version == 7 else _head_of_5(lines)
    years, catch, series = _series(lines, len(head.weights), head.years)
    notes = _notes(lines, head, series)
    used = [at for at, index in enumerate(series) if head.weights[at] > 0 and len(rows_seen(index))]
    for at in used:
        if head.held_q[at] is not None and not series[at].absolute:
            head.options["fixed"][parameter_name("q", series[at].name, len(used))] = head.held_q[at]
    try:
        indices = tuple(series[at] for at in used)
        history = History(years=years, catch=catch, indices=indices, name=head.title or str(label), notes=notes)
    except DataError as error:
        raise DataError(f"{label}: {error}") from None
    weights = "estimated" if head.mode == "IRF" else [head.weights[at] for at in used]
    return AspicRun(history, {**head.options, "weights": weights}, label)


def _notes(lines: _Lines, head: _Head, series: list[Index]) -> tuple[str, ...]:
    notes = [message("input_files.aspic", file=lines.label, version=lines.version)]
    for index, weight in zip(series, head.weights, strict=True):
        if index.absolute:
            notes.append(message("input_files.aspic_biomass", name=index.name, weight=weight))
        else:
            notes.append(message("input_files.aspic_index", name=index.name, weight=weight))
    if head.mode == "BOT":
        notes.append(message("input_files.aspic_bootstrap", trials=head.trials))
    if lines.version == 7:
        notes.append(message("input_files.aspic_q_bounds"))
    elif "m" in head.options["bounds"]:
        notes.append(message("input_files.aspic_genfit"))
    return tuple(notes)


def _head_of_7(lines: _Lines) -> _Head:
    title, words = lines.title("the title"), lines.words("the mode")
    mode = lines.setting(words, 0, ("FIT", "BOT"))
    trials = lines.numbers(2, "the verbosity and the bootstrap trials", words[1:])[1] if mode == "BOT" else 0.0
    words = lines.words("the model")
    if words[0] == "GENFIT":
        raise lines.error("GENFIT is read from ASPIC 5 files alone. Use LOGISTIC, and add --curve pella-tomlinson.")
    curve, _ = _curve(lines, words)
    words = lines.words("the numbers of years and series")
    years = lines.count("the number of years", MAX_YEARS, words)
    count = lines.count("the number of series", MAX_INDICES, words[1:])
    for _ in range(2):
        lines.numbers(1, "the search settings")
    (max_f,) = lines.numbers(1, "the largest F")
    lines.numbers(1, "the seed")
    bounds, fixed, weights, held_q = {"r": _R_BOUNDS}, {}, [], []
    for mark, name in (("B1K", "initial_depletion"), ("MSY", "msy"), ("FMSY", "f_msy"), *[("Q", "q")] * count):
        words = lines.words(f"the line of {mark}")
        lines.setting(words, 0, (mark,))
        guess, estimated, *more = lines.numbers(5 if name == "q" else 4, mark, words[1:])
        rest = list(itertools.takewhile(lambda word: not word.startswith("#"), words[3 + len(more) :]))
        if estimated not in (0, 1) or more[0] < 0:
            raise lines.error("the flag must be 0 or 1, and no weight or bound may be negative.")
        penalty = 0.0
        if rest:
            lines.setting(rest, 0, ("PENALTY",))
            (penalty,) = lines.numbers(1, "the penalty", rest[1:])
        if penalty and (estimated or guess > 1):
            raise lines.error("the penalty on B1 > K is not supported. Set it to 0, or hold B1K.")
        if name == "q":
            weights.append(more[0])
            held_q.append(None if estimated else guess)
        elif estimated:
            bounds[name] = (more[0], more[1])
        else:
            fixed[name] = guess
    lines.setting(lines.words("DATA"), 0, ("DATA",))
    start = fixed.pop("initial_depletion", None)
    options = {"curve": curve, "max_f": max_f, "bounds": bounds, "fixed": fixed, "initial_depletion": start}
    return _Head(title, mode, trials, years, weights, held_q, options)


def _head_of_5(lines: _Lines) -> _Head:
    mode = lines.setting(lines.words("the mode"), 0, ("FIT", "BOT", "IRF"))
    title = lines.title("the title")
    curve, bounds = _curve(lines, lines.words("the model"))
    lines.numbers(1, "the verbosity")
    (trials,) = lines.numbers(1, "the number of bootstrap trials")
    for _ in range(4):
        lines.numbers(1, "the search settings")
    (max_f,) = lines.numbers(1, "the largest F")
    (penalty,) = lines.numbers(1, "the penalty on B1 > K")
    count = lines.count("the number of series", MAX_INDICES)
    weights = lines.numbers(count, "the series' weights")
    starts = [lines.numbers(1, what)[0] for what in ("B1/K", "MSY", "K")]
    starts += lines.numbers(count, "each q")
    estimated = lines.numbers(3 + count, "the estimate flags")
    if set(estimated) - {0, 1} or min(weights) < 0:
        raise lines.error("each flag must be 0 or 1, and no weight may be negative.")
    if penalty and (estimated[0] or starts[0] > 1):
        raise DataError(f"{lines.label}: the penalty on B1 > K (line 11) is not supported. Set it to 0, or hold B1/K.")
    fixed = {}
    for at, name in ((1, "msy"), (2, "K")):
        low, high = lines.numbers(2, f"the bounds on {name}")
        if estimated[at]:
            bounds[name] = (low, high)
        else:
            fixed[name] = starts[at]
    lines.numbers(1, "the seed")
    start = None if estimated[0] else starts[0]
    held_q = [None if flag else guess for flag, guess in zip(estimated[3:], starts[3:], strict=True)]
    options = {"curve": curve, "max_f": max_f, "bounds": bounds, "fixed": fixed, "initial_depletion": start}
    years = lines.count("the number of years", MAX_YEARS)
    return _Head(title, mode, trials, years, weights, held_q, options)


def _curve(lines: _Lines, words: list[str]) -> tuple[str, dict[str, tuple[float, float]]]:
    curves = {"LOGISTIC": "schaefer", "FOX": "fox", "GENFIT": "pella-tomlinson"}
    shape = lines.setting(words, 0, tuple(curves))
    lines.setting(words, 1, ("YLD",))
    lines.setting(words, 2, ("SSE",))
    bounds = {"r": _R_BOUNDS}
    if shape == "GENFIT":
        low, high = lines.numbers(2, "the range of Bmsy/K, in per cent", words[3:])
        if not 5 <= low < high <= 90:
            raise lines.error("the range of Bmsy/K must rise, within 5 to 90 per cent.")
        bounds["m"] = (shape_for(low / 100), shape_for(high / 100))
    return curves[shape], bounds


def _series(lines: _Lines, count: int, length: int) -> tuple[Any, Any, list[Index]]:
    years, catch, series = None, np.zeros(length), list[Index]()
    for number in range(1, count + 1):
        name = lines.title(f"the title of series {number}") or f"series {number}"
        kind = lines.setting(lines.words(f"the type of series {number}"), 0, _TYPES)
        has_catch = kind[0] == "C"
        rows = []
        for t in range(length):
            row = lines.numbers(3 if has_catch else 2, f"a year of series {number}")
            rows.append(row)
            if years is not None and row[0] != years[t]:
                raise lines.error(f"expected the year {years[t]:g}, as in the first series.")
            if has_catch and row[2] < 0:
                raise lines.error(f"the catch for {row[0]:g} is missing. Enter it, or 0 if nothing was caught.")
        years, values, *taken = np.array(rows).T
        values = np.where(values > 0, values, np.nan)
        with np.errstate(over="ignore"):
            catch = catch + sum(taken)
            values = taken[0] / values if kind == "CE" else values
        if any(index.name == name for index in series):
            name = f"{name} ({number})"
        series.append(Index(name, values, timing=_TIMINGS[kind[1]], absolute=kind[0] == "B"))
    return years, catch, series
