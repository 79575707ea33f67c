"""The priors and settings of a SPiCT input list, as the options of the state-space model."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

from .._values import Keywords
from ..data.history import History
from ..errors import DataError
from ..io.formats.grid import Source, read_bytes
from ..io.formats.r_files import is_r_file, r_grids
from ..io.formats.spict import DATA_ENTRIES, SpictList
from ..io.layout.opening import sheets_called
from ..io.reader import read_history
from ..messages import key_of, message
from ..messages.phrases import first_few
from ..models.outline import parameter_name

if TYPE_CHECKING:
    from ..models.state_space.model import StateSpaceModel

_PARAMETERS = {
    "logn": "m",
    "logr": "r",
    "logK": "K",
    "logm": "msy",
    "logsdb": "sigma_biomass",
    "logsdf": "sigma_f",
    "logsdc": "sigma_catch",
}
_ONLY_WITH_PRIORS = {"logbkfrac": "initial_depletion", "logalpha": "index_noise_ratio", "logbeta": "catch_noise_ratio"}
_BY_INDEX = {"logq": "q", "logsdi": "sigma"}
_OF_EFFORT = {"logqf": "q_effort", "logsde": "sigma_effort"}
_OF_DRIFT = {"logsdm": "sigma_productivity", "logpsi": "reversion"}
# SPiCT itself holds these wherever the feature that they belong to is not in use.
_HELD_WHEN_IDLE = {"logphi", "logsdu", "loglambda", "logitpp", "logp1robfac", "mu", "logitSARphi", "logSdSAR"}
_ROBUST = {"robflagc": "catch", "robflage": "effort"}
_MOST_NAMED = 12
_LARGEST_LOG = 200.0


class SpictRun(NamedTuple):
    """What a list holds, apart from the model, which is slow to load."""

    history: History
    options: Keywords
    label: str

    def model(self) -> StateSpaceModel:
        from ..models.state_space.model import StateSpaceModel

        try:
            return StateSpaceModel(self.history, **self.options)
        except DataError as error:
            raise DataError(f"{self.label}: {error}") from None


def read_spict(source: Source, *, sheet: str | int | None = None) -> StateSpaceModel:
    """Read the state-space model that an input list of SPiCT describes: its data, its priors and its settings.

    Parameters
    ----------
    source : path or file
        An .rds or .RData file.
    sheet : str or int, optional
        The list to take, if the file has several.

    Returns
    -------
    StateSpaceModel
        The model. The notes of its history name every prior and setting that could not be taken.
    """
    if hasattr(source, "read"):
        raise DataError("read_spict takes the path of an .rds or .RData file.")
    return spict_run(source, read_history(source, sheet=sheet), sheet).model()


def spict_run(source: Source, history: History, sheet: str | int | None) -> SpictRun:
    """Take the settings of the list whose data are this history."""
    data, label = read_bytes(source)
    tables = r_grids(data, label) if is_r_file(data) else {}
    chosen = sheets_called(list(tables), sheet, label) if tables and sheet is not None else list(tables)
    lists = [table for name in chosen if isinstance(table := tables[name], SpictList)]
    if len(lists) != 1:
        raise DataError(f"{label} is no SPiCT input list, so it has no settings to take.")
    reading = _Reading(lists[0].entries, history)
    notes = [note for note in history.notes if key_of(note) != "input_files.spict_unused"]
    return SpictRun(replace(history, notes=(*notes, *reading.notes())), reading.options, label)


def _numbers(entry: object) -> list[float]:
    """Give a vector's numbers, or nothing if it is anything else."""
    is_numbers = isinstance(entry, list) and all(isinstance(value, int | float) for value in entry)
    return [float(value) for value in entry] if is_numbers else []  # type: ignore[attr-defined]


def _parts(entry: object) -> Mapping[str, Any]:
    return entry if isinstance(entry, Mapping) else {}


def _prior_of(vector: Sequence[float]) -> Mapping[str, float] | None:
    """SPiCT gives the mean of the log, its SD, and whether the prior is used."""
    mean, sd, *flags = vector
    return {"median": math.exp(mean), "log_sd": sd} if not flags or flags[0] else None


class _Reading:
    """Gathers the options, and the names of all that has no counterpart."""

    def __init__(self, entries: Mapping[str, Any], history: History) -> None:
        self._left = {name: entry for name, entry in entries.items() if name not in DATA_ENTRIES}
        self._indices = [index.name for index in history.indices]
        self._refused: list[str] = []
        self.options: dict[str, Any] = {"priors": {}, "fixed": {}, "curve": "pella-tomlinson"}
        self._names = dict(_PARAMETERS)
        if history.effort is not None:
            self.options["effort_as"] = "f"
            self._names |= _OF_EFFORT
        self._take_features()
        self._take_fixed(_parts(self._left.pop("phases", None)), _parts(self._left.pop("ini", None)))
        for name, entry in _parts(self._left.pop("priors", None)).items():
            self._take_prior(name, entry)
        if self._take_number("stabilise") == 0:
            self._refused.append("stabilise")

    def _take_number(self, name: str) -> float | None:
        return next(iter(_numbers(self._left.pop(name, None))), None)

    def _take_features(self) -> None:
        options = self.options
        options["reference_points"] = "deterministic" if self._left.pop("msytype", None) == ["d"] else "stochastic"
        if step := self._take_number("dteuler"):
            options["steps_per_year"] = round(1 / max(step, 1e-6))
        if self._take_number("timevaryinggrowth"):
            options["productivity"] = "drifting"
            self._names |= _OF_DRIFT
        seasons, kind = self._take_number("nseasons"), self._take_number("seasontype")
        if seasons in (1, 2, 4) and kind in (None, 0, 1):
            options["seasons"] = 1 if kind == 0 else int(seasons)
        elif seasons or kind not in (None, 1):
            self._refused.append("seasontype")
        robust = [series for name, series in _ROBUST.items() if self._take_number(name)]
        flags = _numbers(self._left.pop("robflagi", None))
        flags = flags * len(self._indices) if len(flags) == 1 else flags
        options["robust"] = [*robust, *(name for name, flag in zip(self._indices, flags, strict=False) if flag)] or None
        # Each of these changes the model unless it has one value throughout, or a value of its own for each index.
        for name in ("MSYregime", "logmcovariate"):
            if len(set(map(str, self._left.pop(name, None) or ()))) > 1:
                self._refused.append(name)
        for name in ("mapq", "mapsdi"):
            groups = _numbers(self._left.pop(name, None))
            if len(set(groups)) < len(groups):
                self._refused.append(name)
        self._refused += [name for name in ("maninterval", "maneval") if self._left.pop(name, None)]

    def _names_for(self, name: str) -> list[str]:
        if name in _BY_INDEX:
            return [parameter_name(_BY_INDEX[name], index, len(self._indices)) for index in self._indices]
        return [self._names[name]] if name in self._names else []

    def _take_fixed(self, phases: Mapping[str, Any], starts: Mapping[str, Any]) -> None:
        for name in [name for name, phase in phases.items() if -1 in _numbers(phase)]:
            ours, logs = self._names_for(name), _numbers(starts.get(name, [math.log(2)] if name == "logn" else None))
            if ours and len(logs) in (1, len(ours)) and max(map(abs, logs)) < _LARGEST_LOG:
                self.options["fixed"] |= zip(ours, map(math.exp, logs * len(ours)), strict=False)
            elif ours or name not in (*_HELD_WHEN_IDLE, *_OF_EFFORT, *_OF_DRIFT):
                self._refused.append(f"phases${name}")
        if shape := self.options["fixed"].pop("m", None):
            self.options |= {"curve": "schaefer"} if math.isclose(shape, 2, rel_tol=1e-6) else {"shape": shape}

    def _take_prior(self, name: str, entry: object) -> None:
        vectors = [_numbers(part) for part in _parts(entry).values() or [entry]]
        if any(len(vector) < 2 or abs(vector[0]) > _LARGEST_LOG for vector in vectors):
            self._refused.append(f"priors${name}")
            return
        priors = list(map(_prior_of, vectors))
        ours = [_ONLY_WITH_PRIORS[name]] if name in _ONLY_WITH_PRIORS else self._names_for(name)
        if all(prior == priors[0] for prior in priors) and (name != "logq" or len(priors) == len(ours)):
            priors = priors[:1] * len(ours) if ours else priors
        if len(priors) != len(ours):
            self._refused += [f"priors${name}"] if any(priors) else []
            return
        held = {
            *self.options["fixed"],
            *(["m"] if "shape" in self.options or self.options["curve"] == "schaefer" else []),
        }
        for parameter, prior in zip(ours, priors, strict=True):
            # Without its own prior, the first biomass keeps the vague one with which SPiCT stabilises a fit.
            is_default = name in ("logn", "logalpha", "logbeta", *_OF_DRIFT)
            if parameter not in held and (prior or is_default):
                self.options["priors"][parameter] = prior

    def notes(self) -> list[str]:
        notes = [message("input_files.spict_settings_taken")]
        if self._refused:
            notes.append(message("input_files.spict_settings_refused", entries=self._refused))
        if self._left:
            notes.append(message("input_files.spict_other_entries", entries=first_few(list(self._left), _MOST_NAMED)))
        return list(notes)
