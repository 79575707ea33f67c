"""The observation-error model: exact dynamics, and all error in the indices."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from ..._formatting import listed
from ..._values import Array, FrozenMap, Keywords, checked_range, choice, positive_number
from ...data.history import History
from ...data.index import MEAN, Index, rows_seen, timings_of
from ...errors import DataError
from ...messages import message
from ...messages.phrases import phrases
from ..dynamics import DYNAMICS, MAX_F
from ..estimates import Draws, Estimates, Profiler, Resampling
from ..fit import Fit
from ..model import SHAPE_BOUNDS, Model
from ..outline import Citation, Traits, each_curve, example_history
from ..priors import (
    Prior,
    PriorLike,
    by_parameter,
    checked_fixed,
    checked_priors,
    held_values,
    refuse_absurd_start,
    refuse_if_held,
    with_resilience,
)
from .fitting import Solution, fit_observations
from .objective_kernel import QUANTITIES
from .setup import R_BOUNDS, Setup
from .uncertainty import ObservationProfiler, bootstrap_draws

WEIGHTINGS = ("equal", "standard-errors", "estimated")
# The default bounds are our own choice, and so wide that a fit which reaches one has failed.
_K_OVER_LARGEST_CATCH = (0.1, 1e4)
_INITIAL_DEPLETION_BOUNDS = (0.01, 3.0)


def _compile_kernels() -> None:
    ObservationErrorModel(example_history()).fit()


def _variants(history: History, asked: Keywords) -> Iterator[Keywords]:
    """Give each curve with B0 estimated and with B0 = K, unless the user has said something of the start."""
    named = set(asked)
    for option in ("fixed", "priors", "bounds"):
        named.update(asked.get(option) or ())
    for variant in each_curve(history, asked):
        yield variant
        if not named & {"initial_depletion", "B0"}:
            yield {**variant, "initial_depletion": 1.0}


@dataclass(frozen=True, eq=False, kw_only=True)
class ObservationErrorModel(Model):
    """The observation-error model, which is fitted by least squares.

    Each index is ``q B``. The dynamics have no error: ``B[t+1] = B[t] + P(B[t]) - C[t]``, or ``dB/dt = P(B) - F B``.

    Parameters
    ----------
    history : History, path or DataFrame
        The data. A path or a DataFrame is read with :func:`read_history`.
    curve : str, default "schaefer"
        The production curve: ``"schaefer"``, ``"fox"`` or ``"pella-tomlinson"``.
    shape : float, optional
        The shape m of the Pella-Tomlinson curve. By default, it is estimated.
    overfished_below : float, optional
        The B/Bmsy below which the stock is overfished. The default is that of the convention.
    overfishing_above : float, optional
        The F/Fmsy above which there is overfishing. The default is that of the convention.
    convention : str, default "us"
        ``"us"``, ``"kobe"`` or ``"ices"``, which sets the thresholds and the words of the status.
    catchability_creep : float or dict, optional
        The yearly rise in catchability, such as 0.02: for the effort and the catch rates, or by the name of a series.
    initial_depletion : float, optional
        The biomass of the first year, as a share of K. By default, it is estimated.
    residuals : str, default "log"
        ``"log"`` for errors in proportion to the index, or ``"plain"`` for errors of one size.
    dynamics : str, default "annual"
        ``"annual"`` for the first equation, or ``"continuous"`` for the second.
    weights : str, dict or sequence, default "equal"
        ``"equal"``, ``"standard-errors"``, ``"estimated"`` (a sigma for each index), or a weight for each index, by
        name or in order.
    fixed : dict, optional
        Values for ``r`` and ``f_msy`` (per year), ``K``, ``B0`` and ``msy`` (in the unit of the catch), ``m``,
        ``initial_depletion`` and the final ``depletion`` (shares of K), and each ``q``.
    bounds : dict, optional
        The lowest and the highest value of any of those quantities, except ``q``.
    priors : dict, optional
        A :class:`Prior` or a 95% range for any of those quantities, except ``q``.
    resilience : str, optional
        A prior on Fmsy by class: ``"high"``, ``"medium"``, ``"low"`` or ``"very-low"``.
    max_f : float, optional
        The limit on F, per year, under continuous dynamics. The default is 8.

    Examples
    --------
    >>> import surplusfit as sf
    >>> fit = sf.ObservationErrorModel("arabian_shrimp", curve="fox", initial_depletion=1).fit()
    >>> round(fit.reference_points.msy)
    4690
    """

    initial_depletion: float | None = None
    residuals: str = "log"
    dynamics: str = "annual"
    weights: str | Mapping[str, float] | Sequence[float] | None = "equal"
    fixed: Mapping[str, float] | None = None
    bounds: Mapping[str, tuple[float, float]] | None = None
    priors: Mapping[str, PriorLike] | None = None
    resilience: str | None = None
    max_f: float | None = None

    method = "observation"
    traits = Traits(
        title=message("names.observation_error"),
        variants=_variants,
        rank=1,
        least_squares=True,
        finer_steps={"dynamics": "continuous"},
        solution=Solution,
        compile_kernels=_compile_kernels,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        self.need_abundance()
        choice("residuals", self.residuals, ("log", "plain"))
        choice("dynamics", self.dynamics, DYNAMICS)
        if self.max_f is not None:
            positive_number("max_f", self.max_f)
            if self.dynamics == "annual":
                raise DataError("max_f applies to continuous dynamics only.")
        ranges = by_parameter("bounds", self.bounds, QUANTITIES)
        relative = [self.name_of("q", index) for index in self.series if not index.absolute]
        self.store_checked(
            fixed=checked_fixed(self.fixed, [*QUANTITIES, *relative]),
            bounds=FrozenMap({name: checked_range(f"The bounds on {name}", ends) for name, ends in ranges.items()}),
            priors=checked_priors(self.priors, QUANTITIES),
            weights=self._checked_weights(),
        )
        held = self._held
        refuse_if_held(held, bounds=ranges, prior=self._priors)
        for name, parts in (("B0", ("K", "initial_depletion")), ("msy", ("r", "K", "m")), ("f_msy", ("r", "m"))):
            if all(part in held for part in parts) and name in (*held, *ranges, *self._priors):
                raise DataError(f"{name} follows from {listed(parts)}, which are fixed. Leave it out.")

    def fit(self) -> Fit:
        """Search from many starting values for the global optimum.

        Returns
        -------
        Fit
            The estimates and the diagnostics.
        """
        refuse_absurd_start(self._held)
        return fit_observations(self, self.setup)

    def to_lmfit(self) -> Any:
        """Give the model as a Minimizer of lmfit, for your own constraints, methods and reports.

        Its parameters are ``r``, ``K``, ``m``, ``initial_depletion`` and each ``q``. They start at the estimates of
        :meth:`fit`, and have the model's bounds, except an upper bound that is over 100 times the estimate. ``B0``,
        ``f_msy``, ``b_msy`` and ``msy`` follow from them, so a constraint on one of these must go through r or K.
        lmfit's global methods need you to give ``K`` and each ``q`` finite bounds.

        Returns
        -------
        lmfit.Minimizer
            Its residuals are those of the fit, with one more for each prior. The weights of the priors, and any
            estimated weights of the indices, stay as they were in the fit. None of the fit's diagnostics is made.
        """
        from .lmfit_bridge import minimizer

        return minimizer(self.setup, self.fit().estimates)

    def draw_replicates(self, estimates: Estimates, resampling: Resampling) -> Draws:
        return bootstrap_draws(self.setup, estimates.solution, resampling)

    def profiler(self, estimates: Estimates, quantity: str) -> Profiler:
        if quantity in self._held:
            raise DataError(f"{quantity} is fixed in this fit, so it has no profile.")
        choice("The profiled quantity", quantity, QUANTITIES)
        return ObservationProfiler(self.setup.scaled, estimates.solution, quantity)

    @cached_property
    def _held(self) -> dict[str, float]:
        return held_values(self.fixed, m=self.fixed_shape, initial_depletion=self.initial_depletion)

    @property
    def _priors(self) -> dict[str, Prior]:
        return with_resilience(self.priors, self.resilience, self.fixed_shape)

    @property
    def kind_of_dynamics(self) -> str:
        return self.dynamics

    def timings_for(self, index: Index) -> Array:
        return timings_of(index, MEAN if self.dynamics == "continuous" else 0.0)

    @property
    def variant(self) -> str:
        depletion = self._held.get("initial_depletion")
        start: str
        if "B0" in self._held:
            start = message("names.start_fixed")
        elif depletion is None:
            start = message("names.start_estimated")
        else:
            start = "B0 = K" if depletion == 1 else message("names.start_given", depletion=depletion)
        return phrases(start, message("names.continuous") if self.dynamics == "continuous" else "")

    @property
    def description(self) -> str:
        dynamics = message("models.continuous_dynamics" if self.dynamics == "continuous" else "models.annual_steps")
        residuals = message("models.log_residuals" if self.residuals == "log" else "models.plain_residuals")
        return message("models.observation_description", dynamics=dynamics, residuals=residuals)

    @property
    def citations(self) -> tuple[Citation, ...]:
        return (("Prager", 1994),) if self.dynamics == "continuous" else ()

    @property
    def anchored_to_last_year(self) -> bool:
        return "depletion" in {*self._held, *self._priors, *(self.bounds or ())}

    def with_history(self, history: History) -> Self:
        weights = self.weights
        if isinstance(weights, Mapping):
            weights = {index.name: weights[index.name] for index in history.abundance}
        return replace(self, history=history, weights=weights, fixed=self.renamed_for(self.fixed, history))

    def _checked_weights(self) -> str | FrozenMap[float]:
        names, weights = [index.name for index in self.series], self.weights
        if weights is None or isinstance(weights, str):
            weights = choice("weights", weights or "equal", WEIGHTINGS)
            if weights == "standard-errors":
                self.need_standard_errors()
            return weights
        if not isinstance(weights, Mapping):
            if np.shape(weights) != (len(names),):
                raise DataError(f"weights must give one number for each of {listed(names)}.")
            weights = dict(zip(names, weights, strict=True))
        given = by_parameter("weights", weights, names)
        return FrozenMap({name: positive_number(f"The weight of {name}", given.get(name, 1.0)) for name in names})

    def _weights_of(self, index: Index) -> Array:
        seen = rows_seen(index)
        if self.weights == "standard-errors" and index.standard_errors is not None:
            level = 1.0 if self.residuals == "log" else index.values[seen] / index.values[seen].mean()
            return np.asarray((index.standard_errors[seen] * level) ** -2)
        return np.full(len(seen), self.weights[index.name] if isinstance(self.weights, Mapping) else 1.0)

    @cached_property
    def setup(self) -> Setup:
        """The options in the form that the search takes, with the default bounds filled in."""
        largest = float(self.data.catch.max())
        least_k, most_k = _K_OVER_LARGEST_CATCH
        default_ranges = {
            "r": R_BOUNDS,
            "K": (least_k * largest, most_k * largest),
            "initial_depletion": _INITIAL_DEPLETION_BOUNDS,
            "m": SHAPE_BOUNDS,
        }
        held_ranges = {name: (value, value) for name, value in self._held.items() if name in QUANTITIES}
        return Setup(
            outline=self.outline,
            held=self._held,
            ranges={**default_ranges, **(self.bounds or {}), **held_ranges},
            priors=self._priors,
            weights=[self._weights_of(index) for index in self.series],
            log_residuals=self.residuals == "log",
            sigma_each=self.weights == "estimated",
            by_standard_errors=self.weights == "standard-errors",
            max_f=float(self.max_f or MAX_F),
        )
