"""Every setting of an assessment, declared once.

The signature and the docstring of ``assess``, the flags of the commands, the keys of a run file and the call that
a report prints all follow from these classes. To add a setting, declare it here and read it where it acts.
"""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ..errors import DataError, SurplusfitWarning, brief
from ..limits import (
    HUGE,
    LARGEST_SEED,
    MOST_INITIAL_DEPLETION,
    MOST_REPLICATES,
    MOST_YEARS_AHEAD,
    SURVEY_ERRORS,
    TINY,
    USUAL_LEVEL,
)
from ..messages import message
from ..messages.languages import LANGUAGES, checked_language
from .declaration import (
    NOT_NEGATIVE,
    POSITIVE,
    PROPER_FRACTION,
    Form,
    Range,
    Topic,
    declare,
    declared_in,
    whole_numbers,
)

if TYPE_CHECKING:
    from ..advice.own_scenarios import OwnScenarios
    from ..advice.rules import RuleLike
    from ..datapoor import LifeHistory
    from ..models.priors import PriorLike

_DATA, _MODEL, _ADVICE, _DATA_POOR, _LIFE = Topic.DATA, Topic.MODEL, Topic.ADVICE, Topic.DATA_POOR, Topic.LIFE_HISTORY
# The presets that are the default priors of a release, with today's last.
PRIORS_VERSIONS = ("surplusfit-0.2", "surplusfit-0.3")
_YEAR = Range(-HUGE, HUGE, "a year as a whole number, such as 2020")
_INITIAL_DEPLETION = Range(TINY, MOST_INITIAL_DEPLETION, "a share of K, such as 0.8")
# At this rate only one animal in 500 million would live for a year, so a higher number is a percentage.
_MORTALITY = Range(TINY, 19.9, "a rate per year above zero, such as 0.2, and not a percentage")
_AGE = Range(0.3, 1000.0, "an age in years from 0.3 to 1000, such as 20")


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The keywords of ``assess``. Making one checks the range of each number."""

    method: str | None = declare(
        _MODEL,
        Form.KEYWORD,
        "The method of the base case",
        choices=("bayesian", "observation", "state-space", "process", "equilibrium", "total-mortality"),
        aliases={"observation-error": "observation", "least-squares": "observation", "process-error": "process"},
    )
    curve: str | None = declare(
        _MODEL, Form.KEYWORD, "The production curve", choices=("schaefer", "fox", "pella-tomlinson")
    )
    shape: float | None = declare(_MODEL, Form.NUMBER, "Fix the shape m of the Pella-Tomlinson curve", range=POSITIVE)
    initial_depletion: float | None = declare(
        _MODEL,
        Form.NUMBER,
        "The biomass of the first year, which is then not estimated",
        unit="as a share of the unfished biomass K",
        range=_INITIAL_DEPLETION,
    )
    resilience: str | None = declare(
        _MODEL, Form.KEYWORD, "A prior on Fmsy, from the species' class", choices=("high", "medium", "low", "very-low")
    )
    priors: Mapping[str, PriorLike] | None = declare(
        _MODEL, Form.PRIORS, "Priors by parameter, each a 95% range, a median and a CV, or off to drop a default"
    )
    natural_mortality: float | None = declare(
        _MODEL,
        Form.NUMBER,
        "The rate of natural mortality M, which suggests how hard the stock can be fished",
        unit="per year",
        range=_MORTALITY,
    )
    max_age: float | None = declare(
        _MODEL,
        Form.NUMBER,
        "The age of the oldest fish of the species, from which M follows",
        unit="in years",
        range=_AGE,
    )
    group: str | None = declare(
        _MODEL,
        Form.KEYWORD,
        "Bayesian: the group of animals, for the usual ratio of Fmsy to M (bony fish)",
        choices=("bony-fish", "shark-or-ray"),
    )
    convention: str | None = declare(
        _MODEL, Form.KEYWORD, "The thresholds, words and colours of the status (us)", choices=("us", "kobe", "ices")
    )
    model_options: Mapping[str, Any] | None = declare(
        _MODEL, Form.PYTHON, 'Any other option, for each model that has it, as in ``{"dynamics": "continuous"}``'
    )

    rule: RuleLike = declare(_ADVICE, Form.RULE, "The harvest rule", "ices", choices=("ices", "hockey-stick", "f-msy"))
    scenarios: OwnScenarios | None = declare(
        _ADVICE, Form.SCENARIOS, "Further catch scenarios by name, each a catch, an f or changes to the rule"
    )
    max_change: float | None = declare(
        _ADVICE,
        Form.NUMBER,
        "The most that the rule's catch may change in a year",
        unit="as a share",
        range=Range(TINY, 1.0, "a share, such as 0.2 for 20%, and at most 1"),
    )
    interim_catch: float | None = declare(
        _ADVICE,
        Form.NUMBER,
        "The catch of each year before the advice year (without it, F stays as it was)",
        unit="in the unit of the catch",
        range=NOT_NEGATIVE,
    )
    advice_year: int | None = declare(
        _ADVICE, Form.WHOLE, "The first managed year (the one after the data)", range=_YEAR
    )
    years: int = declare(_ADVICE, Form.WHOLE, "How many years to project", 10, range=whole_numbers(1, MOST_YEARS_AHEAD))

    life_history: LifeHistory | None = declare(
        _LIFE, Form.PYTHON, "Growth and sizes, for M, mean lengths and the data-poor methods"
    )
    f_msy_over_m: float | None = declare(_LIFE, Form.NUMBER, "Take Fmsy as this many times M (1)", range=POSITIVE)
    f_msy_proxy: str | float | None = declare(
        _DATA_POOR,
        Form.KEYWORD_OR_NUMBER,
        "What the cross-check takes for Fmsy, as a number or by name",
        range=POSITIVE,
        choices=("m", "f01", "fmax", "fmbp", "fitted"),
    )
    survey_biomass: float | Mapping[int, float] | None = declare(
        _DATA_POOR,
        Form.BY_YEAR,
        "A survey of the exploitable biomass, for the last year or by year",
        unit="in the unit of the catch",
        range=POSITIVE,
    )
    survey_error: float | None = declare(
        _DATA_POOR,
        Form.NUMBER,
        "Bayesian: the SD of the log of one survey, which is close to its CV (0.35)",
        range=Range(*SURVEY_ERRORS),
    )
    known_status: Mapping[int, Mapping[str, PriorLike | float]] | None = declare(
        _DATA_POOR, Form.STATUSES, "Bayesian: what is known of depletion, b_over_b_msy or f_over_f_msy in any year"
    )
    depletion_change: float | None = declare(
        _DATA_POOR,
        Form.NUMBER,
        "The fall in biomass over the years, for DCAC and the catch-only methods",
        unit="as a share of the unfished biomass",
        range=Range(-1.0, 1.0, "a share of the unfished biomass, -1 to 1"),
    )
    area: float | None = declare(
        _DATA_POOR, Form.NUMBER, "The stock's area, for MSY per area", unit="in square kilometres", range=POSITIVE
    )

    title: str | None = declare(
        Topic.GENERAL, Form.TEXT, "The heading of the report, such as the species and the area (the stock's name)"
    )
    language: str | None = declare(
        Topic.GENERAL, Form.KEYWORD, "The language of the verdict and the advice sheet", choices=tuple(LANGUAGES)
    )
    state_space: bool = declare(Topic.GENERAL, Form.SWITCH, "Fit the state-space model, which is the slowest", True)
    sensitivity: bool = declare(
        Topic.GENERAL, Form.SWITCH, "Refit with each assumption changed in turn, and say which matters most", False
    )
    replicates: int | None = declare(
        Topic.INTERVALS,
        Form.WHOLE,
        "How many replicates (1000, or all the draws of a posterior)",
        range=whole_numbers(2, MOST_REPLICATES),
    )
    level: float = declare(
        Topic.INTERVALS, Form.NUMBER, "The level of the intervals", USUAL_LEVEL, range=PROPER_FRACTION
    )
    seed: int | None = declare(
        Topic.INTERVALS,
        Form.WHOLE,
        "The seed of the random numbers. Runs agree without one too",
        range=whole_numbers(0, LARGEST_SEED),
    )

    def __post_init__(self) -> None:
        self._take_up_named_model_options()
        checked_language(self.language)
        for name, setting in OF_ASSESS.items():
            object.__setattr__(self, name, setting.spelt_as_declared(getattr(self, name)))
            setting.check(getattr(self, name))
        options = dict(self.model_options or {})
        for name in options.keys() & OF_MODELS.keys():
            options[name] = OF_MODELS[name].spelt_as_declared(options[name])
            OF_MODELS[name].check(options[name])
        if options:
            object.__setattr__(self, "model_options", options)

    def _take_up_named_model_options(self) -> None:
        """Treat ``model_options={"curve": "fox"}`` as ``curve="fox"``."""
        if not self.model_options:
            return
        if not isinstance(self.model_options, Mapping):
            raise DataError(f"model_options must map names to values, not {brief(self.model_options)}.")
        others = {name: value for name, value in self.model_options.items() if value is not None}
        for name in [name for name in others if name in (*CURVE_SETTINGS, *NAMED_MODEL_OPTIONS, *EVIDENCE)]:
            value = others.pop(name)
            if getattr(self, name) not in (None, value):
                if name in CURVE_SETTINGS:
                    raise DataError(f"{name} is given twice, by itself and in model_options. Give it once.")
                warnings.warn(message("assessment.given_twice", name=name), SurplusfitWarning, stacklevel=5)
            object.__setattr__(self, name, value)
        object.__setattr__(self, "model_options", others)


@dataclass(frozen=True, kw_only=True)
class _ModelOptions:
    """The keys of ``model_options`` that have a flag and a key in a run file. Each model has its own defaults."""

    fixed: Mapping[str, float] | None = declare(_MODEL, Form.VALUES, "Fix a parameter")
    bounds: Mapping[str, tuple[float, float]] | None = declare(_MODEL, Form.RANGES, "Bound a parameter")
    weights: str | Mapping[str, float] | None = declare(
        _MODEL, Form.WEIGHTS, "How the indices are weighted", choices=("equal", "estimated", "standard-errors")
    )
    residuals: str | None = declare(_MODEL, Form.KEYWORD, "The scale of the residuals", choices=("log", "plain"))
    dynamics: str | None = declare(_MODEL, Form.KEYWORD, "The time step", choices=("annual", "continuous"))
    steps_per_year: int | None = declare(
        _MODEL, Form.WHOLE, "State-space: steps a year (16)", range=Range(1, HUGE, "a whole number above zero")
    )
    seasons: int | None = declare(
        _MODEL, Form.WHOLE, "State-space: 4 or 2 seasons in F, or 1 for none", range=Range(1, 4, "4, 2 or 1")
    )
    effort_as: str | None = declare(
        _MODEL, Form.KEYWORD, "State-space: whether effort gives an index or measures F", choices=("catch-rate", "f")
    )
    robust: str | list[str] | None = declare(
        _MODEL,
        Form.SERIES,
        "State-space: a series with outliers, by name or kind",
        choices=("catch", "effort", "index"),
    )
    productivity: str | None = declare(
        _MODEL, Form.KEYWORD, "State-space: whether productivity changes", choices=("constant", "drifting")
    )
    regime_starts: list[float] | None = declare(
        _MODEL, Form.NUMBERS, "State-space: a year in which productivity shifts"
    )
    covariate: str | None = declare(_MODEL, Form.TEXT, "State-space: the series that productivity follows")
    reference_points: str | None = declare(
        _MODEL,
        Form.KEYWORD,
        "State-space: the reference points of both the status and the advice",
        choices=("deterministic", "stochastic"),
    )
    allow_wide_intervals: bool = declare(
        _MODEL, Form.SWITCH, "State-space: give a status, with a warning, even if its interval is very wide", False
    )
    catchability_creep: float | Mapping[str, float] | None = declare(
        _MODEL,
        Form.RATES,
        "The yearly rise in catchability",
        unit="as a share",
        range=Range(-0.2, 0.2, "a share a year, such as 0.02 for 2%, from -0.2 to 0.2"),
    )
    preset: str | None = declare(
        _MODEL, Form.KEYWORD, "Bayesian: a set of default priors", choices=("jabba", *PRIORS_VERSIONS)
    )
    catch_error: float | None = declare(
        _MODEL, Form.NUMBER, "Bayesian: the SD of the log of each catch", range=Range(0.0, 1.0, "from 0 to 1")
    )
    index_error_floor: float | None = declare(
        _MODEL,
        Form.NUMBER,
        "Bayesian: an SD that is added to that of each index value",
        range=Range(0.0, 1.0, "from 0 to 1"),
    )
    shared_q: Mapping[str, str] | None = declare(
        _MODEL, Form.WORDS, "JABBA preset: the group of each index that shares a q"
    )
    shared_sigma: Mapping[str, str] | None = declare(
        _MODEL, Form.WORDS, "JABBA preset: the group of each index that shares a sigma"
    )
    draws: int | None = declare(
        _MODEL, Form.WHOLE, "Bayesian: the draws that each chain keeps (500)", range=whole_numbers(20, MOST_REPLICATES)
    )
    chains: int | None = declare(_MODEL, Form.WHOLE, "Bayesian: how many chains (4)", range=whole_numbers(1, 64))
    overfished_below: float | None = declare(
        _MODEL, Form.NUMBER, "The stock is overfished below this B/Bmsy (0.5, or 1 under kobe)", range=POSITIVE
    )
    overfishing_above: float | None = declare(
        _MODEL, Form.NUMBER, "There is overfishing above this F/Fmsy (1)", range=POSITIVE
    )


@dataclass(frozen=True, kw_only=True)
class _LifeHistory:
    """The fields of ``life_history``, each of which has a flag and a key in a run file."""

    l_inf: float | None = declare(
        _LIFE, Form.NUMBER, "The asymptotic length of the von Bertalanffy growth curve", unit="in cm", range=POSITIVE
    )
    k: float | None = declare(
        _LIFE, Form.NUMBER, "The rate k of the von Bertalanffy growth curve", unit="per year", range=POSITIVE
    )
    temperature: float | None = declare(
        _LIFE,
        Form.NUMBER,
        "Mean water temperature, for Pauly's M",
        unit="in degrees Celsius",
        range=Range(1e-3, 45.0, "above 0 and at most 45 °C"),
    )
    l_capture: float | None = declare(
        _LIFE, Form.NUMBER, "The length from which the gear catches the fish", unit="in cm", range=NOT_NEGATIVE
    )
    l_maturity: float | None = declare(
        _LIFE, Form.NUMBER, "The length at which half of the fish are mature", unit="in cm", range=POSITIVE
    )


@dataclass(frozen=True, kw_only=True)
class _Reading:
    """The options of ``read_history``. Where one is not given, the reader goes by the headings."""

    year: str | None = declare(_DATA, Form.COLUMN, "The column of years. Any column may go by its number or letter")
    catch: list[str] | None = declare(
        _DATA, Form.COLUMNS, "The column of catches. Fleets are added, and may have factors, as in discards:0.15"
    )
    effort: list[str] | None = declare(
        _DATA, Form.COLUMNS, "The column of effort. For a fleet's own, name its catch too, as in days:trawl"
    )
    index: list[str] | None = declare(_DATA, Form.COLUMNS, "An index to use")
    biomass: str | None = declare(_DATA, Form.COLUMN, "The column of absolute biomass")
    total_mortality: str | None = declare(_DATA, Form.COLUMN, "The column of total mortality Z")
    mean_length: str | None = declare(_DATA, Form.COLUMN, "The column of mean lengths in the catch")
    columns: Mapping[str, str] | None = declare(
        _DATA, Form.WORDS, "The use of every column, with no guessing. The command read prints it, ready to edit"
    )
    index_file: str | None = declare(_DATA, Form.PATH, "A separate file of indices")
    se_file: str | None = declare(_DATA, Form.PATH, "A separate file of the standard errors of their logs")
    gear: str | None = declare(_DATA, Form.COLUMN, "The column of gears, to sum records by year and standardise effort")
    standard_gear: str | None = declare(_DATA, Form.COLUMN, "The gear in whose units effort is given")
    sum_records: bool = declare(_DATA, Form.SWITCH, "Sum the records of one gear by year", False)
    stock_column: str | None = declare(_DATA, Form.COLUMN, "The column of stock names")
    sheet: str | None = declare(_DATA, Form.COLUMN, "The workbook's sheet, or the R object, by name or number")
    index_sheet: str | None = declare(_DATA, Form.COLUMN, "The sheet of indices")
    se_sheet: str | None = declare(_DATA, Form.COLUMN, "The sheet of their standard errors")
    errors: str | None = declare(
        _DATA, Form.KEYWORD, "The scale of the standard errors", choices=("log", "natural", "percent")
    )
    decimal: str | None = declare(_DATA, Form.TEXT, 'The decimal mark, "." or ","')
    encoding: str | None = declare(_DATA, Form.COLUMN, "The text encoding, such as cp1252")
    first_year: int | None = declare(_DATA, Form.WHOLE, "Leave out the years before this one", range=_YEAR)
    last_year: int | None = declare(_DATA, Form.WHOLE, "Leave out the years after this one", range=_YEAR)


@dataclass(frozen=True, kw_only=True)
class _OneStock:
    """What is said of the data where a command takes one stock."""

    stock: str | None = declare(_DATA, Form.COLUMN, "The stock to take from a table of many")
    timing: float | str | Mapping[str, float | str] | None = declare(
        _DATA, Form.TIMINGS, "When the indices measure the stock", unit="as a fraction of the year, or mean"
    )
    index_kind: Mapping[str, str] | None = declare(
        _DATA, Form.WORDS, "Whether an index is a survey or a catch-rate, where its name does not show it"
    )
    spict_settings: bool = declare(
        _DATA, Form.SWITCH, "Take the priors and settings of a SPiCT input list with its data", False
    )


OF_ASSESS, OF_MODELS, OF_LIFE_HISTORY = declared_in(Settings), declared_in(_ModelOptions), declared_in(_LifeHistory)
OF_READING, OF_ONE_STOCK = declared_in(_Reading), declared_in(_OneStock)
# All that has a flag and a key in a run file. The commands hold their values in one flat mapping.
FLAT = {
    name: setting
    for name, setting in (OF_READING | OF_ONE_STOCK | OF_ASSESS | OF_MODELS | OF_LIFE_HISTORY).items()
    if setting.form is not Form.PYTHON
}
CURVE_SETTINGS = ("curve", "shape")
# The options of models that ``assess`` takes by name, and hands to each model that has them.
NAMED_MODEL_OPTIONS = ("initial_depletion", "resilience", "priors", "convention")
# What is known of the stock beside M and its history, for a model that can use it. Then the same as flat settings.
EVIDENCE = ("max_age", "group", "life_history", "survey_biomass", "survey_error", "known_status")
FLAT_EVIDENCE = (*(name for name in EVIDENCE if name in FLAT), "l_inf", "k", "temperature", "l_capture")
# All that says which model is fitted.
MODEL_CHOICE = ("method", *CURVE_SETTINGS, *NAMED_MODEL_OPTIONS, *OF_MODELS)


def on_topic(*topics: Topic) -> list[str]:
    """Name the flat settings on these topics."""
    return [name for name, setting in FLAT.items() if setting.topic in topics]


def as_keywords(flat: Mapping[str, Any]) -> dict[str, Any]:
    """Turn flat settings into the keywords of ``assess``. Those for reading the data are passed over."""
    keywords = {name: value for name, value in flat.items() if name in OF_ASSESS}
    if model_options := {name: value for name, value in flat.items() if name in OF_MODELS and value is not False}:
        keywords["model_options"] = model_options
    if life_history := {name: value for name, value in flat.items() if name in OF_LIFE_HISTORY}:
        from ..datapoor import LifeHistory

        keywords["life_history"] = LifeHistory(**life_history)
    return keywords
