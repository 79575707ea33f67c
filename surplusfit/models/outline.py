"""What a model declares of itself, so that nothing outside its folder needs to know its name."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property

import numpy as np

from .._values import Array, Keywords, Values
from ..curves import CURVES
from ..data.history import History
from ..data.index import Index, Points, points_of, rows_seen
from ..errors import DataError
from ..messages import message
from ..references import Citation as Citation
from .lazy_text import TextField
from .remedies import Remedy, suggestion


class Caution(Enum):
    """How the advice from a model allows for uncertainty, beyond the percentile of the harvest rule."""

    NONE = auto()
    BY_GRADE = auto()  # a fixed step where the evidence is graded weak, as in release 0.2
    BY_BLENDED_GRADE = auto()  # the same step, taken gradually where the grade is borderline
    BY_UNCERTAINTY = auto()  # the precautionary rule, which is continuous in the posterior


def each_curve(history: History, asked: Keywords) -> list[Keywords]:
    """Give the variants of a model that needs an index and has a form for every curve."""
    return [{"curve": curve} for curve in CURVES] if history.abundance else []


def example_history() -> History:
    """Give a small made-up stock, on which kernels are compiled."""
    years = np.arange(12)
    return History(years=years, catch=10 + 5 * np.sin(years / 3), indices=(Index("index", 2 + np.cos(years / 3)),))


@dataclass(frozen=True, kw_only=True)
class Traits:
    """What a kind of model is and can do."""

    title: str
    # From the data and the user's options, the further options of each fit that an assessment makes.
    variants: Callable[[History, Keywords], Iterable[Keywords]] = each_curve
    # Unasked, the headline is a reliable fit of the lowest rank. Without one, a model is for comparison.
    rank: int | None = None
    # Options that the model lacks because it always honours them.
    implied_options: tuple[str, ...] = ()
    # What other models take as options and this one has built in. Its settings list them, so that all read alike.
    built_in: Keywords | None = None
    # The options under which it can follow a stock that is too fast for its default time step.
    finer_steps: Keywords | None = None
    # Whether it allows for noise in growth. If not, a pattern in its residuals may be just that.
    process_noise: bool = False
    # Whether its fits are posteriors. Such a headline has the best fit of the other methods beside it.
    has_posterior: bool = False
    # Whether it fits exact dynamics to the indices by least squares.
    least_squares: bool = False
    uses_total_mortality: bool = False
    # Whether it fits, in place of an absolute biomass, the catch plus the change in biomass, over F.
    corrects_biomass: bool = False
    # Whether it estimates unknown catches, and takes index values at any time. If not, it gets one whole span.
    estimates_catches: bool = False
    # Whether it takes catch and effort over any intervals, and sd_factors.
    takes_intervals: bool = False
    # An assessment leaves a slow model out when told to.
    slow: bool = False
    # Whether residuals can have a mean other than zero, which is then worth a test.
    residuals_may_be_biased: bool = False
    # The dataclass that its estimates carry as their solution, if they do, so that it can be saved.
    solution: type | None = None
    # Fills the cache with the kernels of its usual fit, so that a second process can compile them.
    compile_kernels: Callable[[], None] | None = None
    # What an assessment says where the model is the base case, is in the table, or is left as a way forward.
    # Each is given as plain text, or as a function that makes a message, and is read as text.
    headline_caution: TextField = TextField()  # noqa: RUF009 - a descriptor, and no shared default
    table_note: TextField = TextField()  # noqa: RUF009 - a descriptor, and no shared default
    next_step: TextField = TextField()  # noqa: RUF009 - a descriptor, and no shared default


def parameter_name(parameter: str, index: str, indices: int) -> str:
    """Name a parameter of an index: ``q`` where there is one index, and ``q_<name>`` where there are several."""
    if parameter == "sigma" and index in ("biomass", "f", "catch"):
        index = f"index_{index}"  # those names belong to the sigmas of process and catch
    return parameter if indices == 1 else f"{parameter}_{index}"


@dataclass(frozen=True, eq=False, kw_only=True)
class Outline:
    """What one configured model fits, and how."""

    history: History
    title: str
    label: str
    variant: str  # what sets the model apart from others of its method and curve
    description: str  # whole sentences, for a methods paragraph
    shape: float | None  # None where it is estimated
    dynamics: str
    series: Sequence[Index]
    timings: Mapping[str, Array]  # by series: when in each year it is taken to measure the stock
    anchored_to_last_year: bool  # whether an option says something of the stock in the last year
    left_out: Sequence[str] = ()  # of the model's history, in words
    stops_early: bool = False  # whether its years end before the last catch
    creep: str = ""  # what is assumed of catchability, in words
    citations: tuple[Citation, ...] = ()  # the papers that the description cites
    caution: Caution = Caution.NONE
    remedies_used: frozenset[Remedy] = frozenset()
    priors_note: str = ""  # where the default priors are not today's: a sentence that says so

    @cached_property
    def points(self) -> list[Points]:
        """The observations of each series, with their times."""
        return [points_of(index, self.history.years, self.timings[index.name]) for index in self.series]

    def suggest(self, *remedies: Remedy) -> str:
        """Give a sentence that suggests those of these remedies that the model does not use yet."""
        return suggestion(self.remedies_used, *remedies)

    def name_of(self, parameter: str, index: Index) -> str:
        return parameter_name(parameter, index.name, len(self.series))

    def names_of(self, parameter: str) -> list[str]:
        return [self.name_of(parameter, index) for index in self.series]

    def need_observations(self, count: int, parameters: int, key: str = "fit_checks.observations") -> None:
        """Stop where there are too few. ``key`` is that of the phrase that counts them."""
        if count <= parameters:
            about = {"name": self.history.name, "method": self.title, "parameters": parameters}
            raise DataError(message("fit_checks.too_few_years", observations=message(key, count=count), **about))

    def effort_catchability(self, values: Mapping[str, Values], f: Array) -> Values | None:
        """Give F per unit of effort, where effort has one meaning. ``f`` is by year, in its last axis."""
        first, *others = self.series
        rate = self.history.catch_rate
        if rate is None:
            return None if others or first.absolute else values["q"]
        if not others and np.allclose(first.values, rate.values, rtol=1e-3, atol=0, equal_nan=True):
            return values["q"]
        # The indices have their own units, so tie F to the effort column directly.
        seen = rows_seen(rate)
        per_effort = f[..., seen] * rate.values[seen] / self.history.catch[seen]
        geometric_mean: Values = np.exp(np.mean(np.log(per_effort), axis=-1))
        return geometric_mean
