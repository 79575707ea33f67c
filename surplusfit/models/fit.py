"""The result that every model returns."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from .._results import Result, Row, Section, data_frame, plain, public_fields, rows_of, significant
from .._values import Array, FrozenMap
from ..curves import production
from ..datapoor.biological_production import BiologicalProduction, maximum_biological_production
from ..errors import FitError
from ..history import History
from ..reference_points import LABELS, ReferencePoints, Status, unit_of
from .checks import Check, Optimum
from .model import Model, Path
from .priors import Prior
from .residuals import Residuals, agreement_checks, index_agreement, residual_checks, residual_tests

if TYPE_CHECKING:
    import pandas as pd

POINTS = tuple(point.name for point in fields(ReferencePoints))


def status_values(values: Mapping[str, Any], path: Path) -> dict[str, Any]:
    """The numbers of :class:`Status`, for one fit or for its replicates."""
    biomass, f = path.biomass[..., -1], path.f[..., -1]
    return {
        "biomass": biomass,
        "depletion": biomass / values["K"],
        "f": f,
        "b_over_b_msy": biomass / values["b_msy"],
        "f_over_f_msy": f / values["f_msy"],
    }


def aicc(negative_log_likelihood: float, observations: int, parameters: int) -> float | None:
    spare = observations - parameters - 1
    return 2 * negative_log_likelihood + 2 * parameters * observations / spare if spare > 0 else None


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Fit(Result):
    """Estimates, reference points, status and checks. Look at ``reliable`` before anything else.

    ``objective`` is what was minimised: a sum of squares, or with priors or several sigmas a negative log
    density. ``details`` holds what only some methods have, such as ``r_squared``.
    """

    model: Model
    objective: float
    aicc: float | None = None
    priors: Mapping[str, Prior] = field(default_factory=FrozenMap)
    details: Mapping[str, Any] = field(default_factory=FrozenMap)
    # Parameters and reference points by name; NaN or absent where unknown.
    _values: Mapping[str, float]
    # Standard errors relative to the estimate, which are those of its log. Absent for what is fixed.
    _log_errors: Mapping[str, float]
    _own_checks: Sequence[Check]
    # Deferred, because the state-space model's residuals are a computation of their own.
    _find_residuals: Callable[[], Sequence[Residuals]]
    _path: Path | None = None
    _more_columns: Mapping[str, Array] = field(default_factory=FrozenMap)
    _optima: Sequence[Optimum] = ()
    # Whatever the model needs to go on from this fit.
    _state: Any = None

    def __post_init__(self) -> None:
        known = {name: float(value) for name, value in self._values.items() if math.isfinite(value)}
        object.__setattr__(self, "_values", FrozenMap(known))
        for name in ("priors", "details"):
            object.__setattr__(self, name, FrozenMap(getattr(self, name)))

    @property
    def history(self) -> History:
        """The data that were fitted."""
        return self.model.history

    @property
    def label(self) -> str:
        """The method, the curve and the main option, in words."""
        return self.model._label

    @property
    def params(self) -> pd.Series:
        """The parameters, fixed ones included."""
        return _series(self._params)

    @property
    def standard_errors(self) -> pd.Series:
        """Standard errors in the parameters' own units; NaN for fixed ones."""
        return _series(self._errors)

    @property
    def log_standard_errors(self) -> pd.Series:
        """Standard errors of the logs of the estimated parameters and of MSY."""
        return _series(self._log_errors)

    @cached_property
    def reference_points(self) -> ReferencePoints:
        """MSY, Bmsy, Fmsy and their kin."""
        return ReferencePoints(**{name: self._values.get(name) for name in POINTS})

    @cached_property
    def status(self) -> Status:
        """Biomass after the last catch against Bmsy, and the last year's F against Fmsy."""
        year = int(self.history.years[-1])
        if self._path is None:
            return Status(year=year)
        found = status_values(self._values, self._path)
        known: dict[str, Any] = {name: float(value) for name, value in found.items() if math.isfinite(value)}
        if "b_over_b_msy" in known:
            known["overfished"] = known["b_over_b_msy"] < self.model.overfished_below
        if "f_over_f_msy" in known:
            known["overfishing"] = known["f_over_f_msy"] > self.model.overfishing_above
        return Status(year=year, **known)

    @property
    def trajectory(self) -> pd.DataFrame:
        """By year: catch, opening biomass, F, production and status. NaN where the method cannot know."""
        return data_frame(self._trajectory_rows, "year")

    @property
    def residuals(self) -> pd.DataFrame:
        """By series and year: observed, predicted and residual."""
        return data_frame(self._residual_rows)

    @property
    def checks(self) -> pd.DataFrame:
        """A row a check: name, value, threshold, passed, severity and advice."""
        return data_frame([public_fields(check) for check in self._checks])

    @property
    def reliable(self) -> bool:
        """False when a severe check fails."""
        return not self._faults

    def biological_production(self, *, natural_mortality: float) -> BiologicalProduction:
        """The point of maximum biological production on the fitted curve (Caddy and Csirke 1983)."""
        self._need("the point of maximum biological production", "r", "K")
        values = self._values
        effort_msy = values.get("effort_msy")
        return maximum_biological_production(
            r=values["r"],
            carrying_capacity=values["K"],
            natural_mortality=natural_mortality,
            catchability=None if effort_msy is None else values["f_msy"] / effort_msy,
            curve="pella-tomlinson",
            shape=values["m"],
        )

    def to_dict(self) -> dict[str, Any]:
        names = ("label", "reliable", "reference_points", "status", "objective", "aicc", "priors", "details")
        data = {
            "method": self.model.method,
            "curve": self.model.curve,
            "settings": self.model._settings(),
            "params": self._params,
            "standard_errors": self._errors,
            "log_standard_errors": self._log_errors,
            **{name: getattr(self, name) for name in names},
            "trajectory": self._trajectory_rows,
            "residuals": self._residual_rows,
            "checks": self._checks,
        }
        return dict(plain(data))

    @property
    def _params(self) -> dict[str, float]:
        return {name: value for name, value in self._values.items() if name not in POINTS}

    @property
    def _errors(self) -> dict[str, float]:
        return {name: abs(value) * self._log_errors.get(name, math.nan) for name, value in self._params.items()}

    @property
    def _faults(self) -> list[Check]:
        return [check for check in self._own_checks if check.severity == "severe" and not check.passed]

    @cached_property
    def _residuals(self) -> Sequence[Residuals]:
        return self._find_residuals()

    @cached_property
    def _residual_tests(self) -> list[Row]:
        return residual_tests(self._residuals, self.model._residuals_may_be_biased)

    @cached_property
    def _agreement(self) -> list[Row]:
        return index_agreement(self.model._series)

    @cached_property
    def _checks(self) -> list[Check]:
        checks = [*self._own_checks, *agreement_checks(self._agreement), *residual_checks(self._residual_tests)]
        return sorted(checks, key=lambda check: check.severity != "severe")

    @property
    def _residual_rows(self) -> list[Row]:
        rows: list[Row] = []
        for part in self._residuals:
            columns = {name: getattr(part, name) for name in ("observed", "predicted", "residual")}
            rows += [{"series": part.series, **row} for row in rows_of({"year": part.years, **columns})]
        return rows

    @property
    def _trajectory_rows(self) -> tuple[Row, ...]:
        history, path, values = self.history, self._path, self._values
        columns = {"year": history.years, "catch": history.catch}
        names = ("biomass", "f", "production", "b_over_b_msy", "f_over_f_msy")
        if path is None:
            return rows_of(columns | dict.fromkeys(names, np.full(len(history), np.nan)))
        biomass = path.biomass[:-1]
        surplus = production(path.fished_biomass, values["r"], values["K"], values["m"])
        found = (biomass, path.f, surplus, biomass / values["b_msy"], path.f / values["f_msy"])
        return rows_of({**columns, **dict(zip(names, found, strict=True)), **self._more_columns})

    def _need(self, wanted: str, *names: str) -> None:
        """Stop, with the reason, where this fit lacks the values that an analysis needs."""
        if "msy" not in self._values:
            raise FitError(f"This fit has no reference points, so it cannot give {wanted}. {self._faults[0].advice}")
        if any(name not in self._values for name in names):
            raise FitError(
                f"An {self.model._title} fit has no catchability, so it knows no biomass or F and cannot "
                f"give {wanted}. Use an observation-error fit."
            )

    def _need_path(self, wanted: str) -> Path:
        self._need(wanted, "r", "K")
        if self._path is None or not self._path.biomass[-1] >= 0:
            raise FitError(
                f"The {self.model._title} fit does not follow biomass through the years, so it cannot give "
                f"{wanted}. Use an observation-error fit."
            )
        return self._path

    @property
    def _warning(self) -> tuple[str, ...]:
        """The note that anything made from an unreliable fit carries."""
        if self.reliable:
            return ()
        return (f"The fit is unreliable, and so is this. {self._faults[0].advice}",)

    def _unit(self, quantity: str) -> str:
        return unit_of(quantity, self.history.catch_unit, self.history.effort_unit)

    def _prior_notes(self) -> list[str]:
        return [f"Prior on {name}: {prior}." for name, prior in self.priors.items()]

    def _sections(self) -> list[Section]:
        years, status, errors = self.history.years, self.status, self._errors
        verdict = "Reliable: no severe check failed." if self.reliable else "UNRELIABLE: do not use these numbers."
        score = f"Objective {significant(self.objective, 6)}"
        score += "." if self.aicc is None else f", AICc {self.aicc:.2f}."
        parameters = [
            {"Parameter": name, "Estimate": value, "Standard error": errors[name], "Unit": self._unit(name)}
            for name, value in self._params.items()
        ]
        points = [
            {"Quantity": LABELS[name], "Estimate": self._values[name], "Unit": self._unit(name)}
            for name in POINTS
            if name in self._values
        ]
        sections = [
            Section(
                f"{self.history.name}, {years[0]} to {years[-1]}: {self.label}",
                [verdict],
                notes=[check.advice for check in self._faults],
            ),
            Section("Parameters", [score], parameters, self._prior_notes()),
        ]
        if points:
            sections.append(Section("Reference points", rows=points, notes=self.details.get("notes", ())))
        if status.b_over_b_msy is not None:
            sections.append(Section(f"Status at the end of {status.year}", [status_sentence(status, self.reliable)]))
        if cautions := [c.advice for c in self._checks if c.severity == "caution" and not c.passed]:
            sections.append(Section("Cautions", notes=cautions))
        return sections


def status_sentence(status: Status, with_verdict: bool) -> str:
    numbers = f"B/Bmsy {significant(status.b_over_b_msy)}, F/Fmsy {significant(status.f_over_f_msy)}"
    return f"{status_words(status)}: {numbers}." if with_verdict else f"{numbers} (not a status: see above)."


def status_words(status: Status) -> str:
    state = "Overfished" if status.overfished else "Not overfished"
    link = "and" if status.overfished == status.overfishing else "but"
    return f"{state}, {link} {'overfishing is occurring' if status.overfishing else 'no overfishing'}"


def _series(values: Mapping[str, float]) -> pd.Series:
    import pandas as pd

    return pd.Series(dict(values), dtype=float)
