"""ASPIC 5 input files."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from .._yearly import MAX_YEARS
from ..curves import shape_for
from ..errors import DataError
from ..history import MAX_INDICES, History
from ..index import Index, rows_seen
from ..models.outline import parameter_name
from .grid import Source, read_bytes
from .text_files import text_lines

if TYPE_CHECKING:
    from ..models.observation.model import ObservationErrorModel

_TIMINGS: dict[str, float | str] = {"0": 0.0, "1": "mean", "2": 1.0, "C": "mean", "E": "mean"}
_TYPES = ("CC", "CE", "I0", "I1", "I2", "B0", "B1", "B2")
_REFUSED = {
    "GENGRID": "a grid of shapes. Use GENFIT",
    "EFT": "conditioning on effort. Use YLD",
    "LAV": "least absolute values. Use SSE",
    "WTDSSE": "this weighted objective. Use SSE, which applies the series' weights",
}
# ASPIC bounds MSY and K and leaves r free.
_R_BOUNDS = (1e-3, 10.0)


class _Lines:
    """The file's lines in turn, with their place for messages."""

    def __init__(self, lines: Iterator[str], label: str) -> None:
        self._lines = ((number, line.strip()) for number, line in enumerate(lines, 1) if line.strip())
        self.label, self._number = label, 0

    def error(self, message: str) -> DataError:
        return DataError(f"{self.label}, line {self._number}: {message}")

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
            raise self.error(f'expected {" or ".join(allowed)} as in an ASPIC 5 file, but found "{word[:30]}".')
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

    def count(self, what: str, most: int) -> int:
        (value,) = self.numbers(1, what)
        if not value.is_integer() or not 1 <= value <= most:
            raise self.error(f"{what} must be a whole number from 1 to the limit of {most:,}.")
        return int(value)


def read_aspic(source: Source, *, encoding: str | None = None) -> ObservationErrorModel:
    """The model that an ASPIC 5 input file describes, ready to ``fit()``.

    Starting guesses and search settings are not needed. A setting that would change the answer and that
    surplusfit does not have is refused by name. ``encoding`` is guessed unless given.
    """
    from ..models.observation.model import ObservationErrorModel

    data, label = read_bytes(source)
    lines = _Lines(text_lines(data, label, encoding)[0], label)
    mode = lines.setting(lines.words("the mode"), 0, ("FIT", "BOT", "IRF"))
    title = lines.title("the title")
    curve, bounds = _curve(lines)
    lines.numbers(1, "the verbosity")
    (trials,) = lines.numbers(1, "the number of bootstrap trials")
    for _ in range(4):
        lines.numbers(1, "the search settings")
    (max_f,) = lines.numbers(1, "the largest F")
    (penalty,) = lines.numbers(1, "the penalty on B1 > K")
    count = lines.count("the number of series", MAX_INDICES)
    weights = lines.numbers(count, "the series' weights")
    starts = [lines.numbers(1, what)[0] for what in ("B1/K", "MSY", "K")] + lines.numbers(count, "each q")
    estimated = lines.numbers(3 + count, "the estimate flags")
    if set(estimated) - {0, 1} or min(weights) < 0:
        raise lines.error("each flag must be 0 or 1, and no weight may be negative.")
    if penalty and (estimated[0] or starts[0] > 1):
        raise DataError(f"{label}: the penalty on B1 > K (line 11) is not supported. Set it to 0, or hold B1/K.")
    fixed = {}
    for at, name in ((1, "msy"), (2, "K")):
        low, high = lines.numbers(2, f"the bounds on {name}")
        if estimated[at]:
            bounds[name] = (low, high)
        else:
            fixed[name] = starts[at]
    lines.numbers(1, "the seed")
    years, catch, series = _series(lines, count, lines.count("the number of years", MAX_YEARS))

    notes = [f"{label}: an ASPIC 5 file. Its starting guesses and search settings are not needed."]
    notes += [
        f'"{index.name}": {"absolute biomass" if index.absolute else "an index"}, weight {w:g}.'
        for index, w in zip(series, weights, strict=True)
    ]
    if mode == "BOT":
        notes.append(
            f"It asks for {trials:g} bootstrap trials: for those, add --replicates {trials:g} or call bootstrap."
        )
    if "m" in bounds:
        notes.append("GENFIT's multiple narrows ASPIC's search; here the file's bounds on MSY and K apply.")
    used = [at for at, index in enumerate(series) if weights[at] > 0 and len(rows_seen(index))]
    for at in used:
        if not estimated[3 + at] and not series[at].absolute:
            fixed[parameter_name("q", series[at].name, len(used))] = starts[3 + at]
    try:
        history = History(
            years=years, catch=catch, indices=tuple(series[at] for at in used), name=title or label, notes=tuple(notes)
        )
        return ObservationErrorModel(
            history,
            dynamics="continuous",
            initial_depletion=None if estimated[0] else starts[0],
            weights="estimated" if mode == "IRF" else [weights[at] for at in used],
            fixed=fixed,
            bounds=bounds,
            curve=curve,
            max_f=max_f,
        )
    except DataError as error:
        raise DataError(f"{label}: {error}") from None


def _curve(lines: _Lines) -> tuple[str, dict[str, tuple[float, float]]]:
    words = lines.words("the model")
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
        rows = []
        for t in range(length):
            rows.append(row := lines.numbers(3 if kind[0] == "C" else 2, f"a year of series {number}"))
            if years is not None and row[0] != years[t]:
                raise lines.error(f"expected the year {years[t]:g}, as in the first series.")
            if kind[0] == "C" and row[2] < 0:
                raise lines.error(f"the catch for {row[0]:g} is missing. Enter it, or 0 if nothing was caught.")
        years, values, *taken = np.array(rows).T
        values = np.where(values > 0, values, np.nan)
        with np.errstate(over="ignore"):
            catch = catch + sum(taken)
            values = taken[0] / values if kind == "CE" else values
        name += f" ({number})" if any(index.name == name for index in series) else ""
        series.append(Index(name, values, timing=_TIMINGS[kind[1]], absolute=kind[0] == "B"))
    return years, catch, series
