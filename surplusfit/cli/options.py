"""Groups of options that several commands share, and what they mean."""

from collections.abc import Callable
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path
from typing import Annotated, Any, TypeAlias

import typer

from ..errors import DataError

# Options by the names that the Python functions give them.
Given: TypeAlias = dict[str, Any]


def option(text: str, *names: str, panel: str | None = None, metavar: str | None = None) -> Any:
    return typer.Option(*names, help=text, rich_help_panel=panel, metavar=metavar, show_default=False)


def _group(panel: str) -> Callable[..., Any]:
    return lambda text, *names, metavar=None: option(text, *names, panel=panel, metavar=metavar)


_reading, _model, _life, _drawing = map(_group, ("Reading the data", "The model", "Life history", "Intervals"))
_advice = _group("Advice")

Data = Annotated[
    str,
    typer.Argument(
        help="A file, - for standard input, or a bundled data set's name.", metavar="DATA", show_default=False
    ),
]
Json = Annotated[bool, option("Print JSON instead of text.", "--json")]
Full = Annotated[bool, option("Print every table and note, and not one screen.", "--full")]
Report = Annotated[
    Path | None, option("Write report.html, its workbook, JSON, figures and run.toml to this folder.", metavar="DIR")
]
Out = Annotated[Path | None, option("Also write the tables, figures and JSON to this folder.", metavar="DIR")]
NaturalMortality = Annotated[float | None, option("Natural mortality M, per year.", metavar="M")]
Replicates = Annotated[int | None, _drawing("How many replicates (1000).", metavar="N")]
Stock = Annotated[str | None, _reading("The stock to take from a table of many.", metavar="NAME")]


def given(options: Given) -> Given:
    """The options that the user set."""
    return {name: value for name, value in options.items() if value is not None and value is not False and value != []}


@dataclass(frozen=True)
class Reading:
    year: Annotated[
        str | None, _reading("The column of years. Any column may go by its number or letter.", metavar="NAME")
    ] = None
    catch: Annotated[
        list[str] | None,
        _reading("The column of catches. Repeat it to add fleets, with factors: discards:0.15.", metavar="NAME"),
    ] = None
    effort: Annotated[
        list[str] | None,
        _reading("The column of effort. For each fleet's own, name its catch too: days:trawl.", metavar="NAME"),
    ] = None
    index: Annotated[list[str] | None, _reading("An index to use. Repeat it for several.", metavar="NAME")] = None
    biomass: Annotated[str | None, _reading("The column of absolute biomass.", metavar="NAME")] = None
    total_mortality: Annotated[str | None, _reading("The column of total mortality Z.", metavar="NAME")] = None
    index_file: Annotated[str | None, _reading("A separate file of indices.", metavar="FILE")] = None
    se_file: Annotated[
        str | None, _reading("A separate file of the standard errors of their logs.", metavar="FILE")
    ] = None
    gear: Annotated[
        str | None, _reading("The column of gears: sum records by year, and standardise effort.", metavar="NAME")
    ] = None
    standard_gear: Annotated[str | None, _reading("The gear in whose units effort is given.", metavar="NAME")] = None
    sum_records: Annotated[bool, _reading("Sum records of one gear by year.", "--sum-records")] = False
    stock_column: Annotated[str | None, _reading("The column of stock names.", metavar="NAME")] = None
    sheet: Annotated[
        str | None, _reading("The workbook's sheet, or the R object, by name or number.", metavar="NAME")
    ] = None
    index_sheet: Annotated[str | None, _reading("The sheet of indices.", metavar="NAME")] = None
    se_sheet: Annotated[str | None, _reading("The sheet of their standard errors.", metavar="NAME")] = None
    errors: Annotated[str | None, _reading("The scale of those: log, natural or percent.", metavar="SCALE")] = None
    decimal: Annotated[str | None, _reading('The decimal mark: "." or ",".', metavar="MARK")] = None
    encoding: Annotated[str | None, _reading("The text encoding, such as cp1252.", metavar="NAME")] = None
    first_year: Annotated[int | None, _reading("Leave out the years before this one.", metavar="YEAR")] = None
    last_year: Annotated[int | None, _reading("Leave out the years after this one.", metavar="YEAR")] = None

    def years(self) -> Given:
        return given({"first_year": self.first_year, "last_year": self.last_year})

    def keywords(self) -> Given:
        return {name: value for name, value in given(asdict(self)).items() if name not in self.years()}


def number(flag: str, text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise DataError(f'{flag} needs a number, with a decimal point, and got "{text}".') from None


def pairs(flag: str, texts: list[str] | None, form: str) -> dict[str, str]:
    found = {}
    for text in texts or ():
        name, _, value = (part.strip() for part in text.rpartition("="))
        if not name or name in found:
            raise DataError(f'{flag} takes {form}, each name once, and got "{text}".')
        found[name] = value
    return found


def one_or_each(
    flag: str, texts: list[str] | None, form: str, one: Callable[[str], Any], each: Callable[[str], Any]
) -> Any:
    """The value of a flag that is given once for all, or as NAME=VALUE for each. None where it is not given."""
    if texts and len(texts) == 1 and "=" not in texts[0]:
        return one(texts[0])
    return {name: each(text) for name, text in pairs(flag, texts, form).items()} or None


def _two_numbers(flag: str, text: str, mark: str, form: str) -> tuple[float, float]:
    if text.count(mark) != 1:
        raise DataError(f'{flag} takes {form}, and got "{text}".')
    first, second = text.split(mark)
    return number(flag, first), number(flag, second)


def _prior(text: str) -> Any:
    form = "NAME=LOW:HIGH or NAME=MEDIAN~CV"
    if "~" in text:
        return dict(zip(("median", "cv"), _two_numbers("--prior", text, "~", form), strict=True))
    return _two_numbers("--prior", text, ":", form)


@dataclass(frozen=True)
class Modelling:
    method: Annotated[
        str | None,
        _model("bayesian, observation, state-space, process, equilibrium or total-mortality.", metavar="NAME"),
    ] = None
    curve: Annotated[str | None, _model("schaefer, fox or pella-tomlinson.", metavar="NAME")] = None
    shape: Annotated[float | None, _model("Fix the Pella-Tomlinson shape m.", metavar="M")] = None
    initial_depletion: Annotated[float | None, _model("Fix the first biomass, as a share of K.", metavar="D")] = None
    resilience: Annotated[str | None, _model("A prior on Fmsy: high, medium, low or very-low.", metavar="CLASS")] = None
    prior: Annotated[
        list[str] | None, _model("A prior: r=0.2:0.8 (95% range) or r=0.4~0.3 (median and CV).", metavar="PRIOR")
    ] = None
    fix: Annotated[list[str] | None, _model("Fix a parameter: r=0.4.", metavar="NAME=X")] = None
    bound: Annotated[list[str] | None, _model("Bound a parameter: K=1000:50000.", metavar="RANGE")] = None
    weights: Annotated[
        list[str] | None, _model("equal, estimated, standard-errors, or INDEX=WEIGHT for each.", metavar="HOW")
    ] = None
    residuals: Annotated[str | None, _model("log or plain.", metavar="KIND")] = None
    dynamics: Annotated[str | None, _model("annual or continuous.", metavar="KIND")] = None
    steps_per_year: Annotated[int | None, _model("Steps a year in the state-space model (16).", metavar="N")] = None
    seasons: Annotated[int | None, _model("State-space: 4 or 2 seasons in F, or 1 for none.", metavar="N")] = None
    effort_as: Annotated[str | None, _model("State-space: catch-rate, or f for a measure of F.", metavar="USE")] = None
    robust: Annotated[
        list[str] | None, _model("State-space: a series with outliers: catch, effort, index or a name.", metavar="NAME")
    ] = None
    productivity: Annotated[str | None, _model("State-space: constant or drifting.", metavar="KIND")] = None
    regime_starts: Annotated[
        list[float] | None,
        _model("State-space: a year in which productivity shifts. Repeat it for more.", metavar="YEAR"),
    ] = None
    covariate: Annotated[str | None, _model("State-space: the series that productivity follows.", metavar="NAME")] = (
        None
    )
    catchability_creep: Annotated[
        list[str] | None, _model("A yearly rise in catchability, such as 0.02; or SERIES=RATE.", metavar="RATE")
    ] = None
    preset: Annotated[str | None, _model("jabba: the Bayesian model with JABBA's priors.", metavar="NAME")] = None
    catch_error: Annotated[float | None, _model("Bayesian: the SD of the log of each catch.", metavar="SD")] = None
    draws: Annotated[int | None, _model("Bayesian: draws that each chain keeps (500).", metavar="N")] = None
    chains: Annotated[int | None, _model("Bayesian: how many chains (4).", metavar="N")] = None
    convention: Annotated[
        str | None, _model("Thresholds, words and colours of the status: us, kobe or ices.", metavar="NAME")
    ] = None
    overfished_below: Annotated[
        float | None, _model("Overfished is B/Bmsy below this (0.5, or 1 under kobe).", metavar="X")
    ] = None
    overfishing_above: Annotated[float | None, _model("Overfishing is F/Fmsy above this (1).", metavar="X")] = None

    def keywords(self) -> Given:
        """As a model takes them, with ``method``."""
        options: Given = {
            name: value.strip().lower() if isinstance(value, str) else value for name, value in asdict(self).items()
        }
        priors = pairs("--prior", options.pop("prior"), "NAME=LOW:HIGH")
        fixed = pairs("--fix", options.pop("fix"), "NAME=VALUE")
        ranges = pairs("--bound", options.pop("bound"), "NAME=LOW:HIGH")
        rate = partial(number, "--catchability-creep")
        options["covariate"] = self.covariate
        options["catchability_creep"] = one_or_each(
            "--catchability-creep", self.catchability_creep, "SERIES=RATE", rate, rate
        )
        by_parameter = {
            "priors": {name: _prior(text) for name, text in priors.items()},
            "fixed": {name: number("--fix", text) for name, text in fixed.items()},
            "bounds": {name: _two_numbers("--bound", text, ":", "NAME=LOW:HIGH") for name, text in ranges.items()},
            "weights": one_or_each(
                "--weights", options.pop("weights"), "INDEX=WEIGHT", str, partial(number, "--weights")
            ),
        }
        return given(options) | {name: entries for name, entries in by_parameter.items() if entries}

    def for_assess(self) -> Given:
        return for_assess(self.keywords())


def for_assess(of_model: Given) -> Given:
    """A model's options as ``assess`` takes them."""
    named = ("method", "curve", "shape", "initial_depletion", "resilience", "priors", "convention")
    others = {name: value for name, value in of_model.items() if name not in named}
    return {name: of_model[name] for name in named if name in of_model} | ({"model_options": others} if others else {})


def timing_of(texts: list[str] | None) -> Any:
    def when(text: str) -> float | str:
        return text if text == "mean" else number("--timing", text)

    return one_or_each("--timing", texts, "INDEX=WHEN", when, when)


Timing = Annotated[
    list[str] | None,
    _reading("When the indices measure the stock: a fraction of the year or mean; or INDEX=WHEN.", metavar="WHEN"),
]


@dataclass(frozen=True)
class Life:
    l_inf: Annotated[float | None, _life("Asymptotic length, in cm.", metavar="CM")] = None
    k: Annotated[float | None, _life("The von Bertalanffy growth rate, per year.", "--k", metavar="RATE")] = None
    temperature: Annotated[
        float | None, _life("Mean water temperature in degrees Celsius, for Pauly's M.", metavar="C")
    ] = None
    l_capture: Annotated[float | None, _life("Length at first capture.", metavar="CM")] = None
    l_maturity: Annotated[float | None, _life("Length at maturity.", metavar="CM")] = None
    f_msy_over_m: Annotated[float | None, _life("Take Fmsy as this many times M (1).", metavar="X")] = None

    def keywords(self, mean_length: float | None = None) -> Given:
        from ..datapoor import LifeHistory

        sizes = given({**asdict(self), "f_msy_over_m": None, "mean_length": mean_length})
        return given({"life_history": LifeHistory(**sizes) if sizes else None, "f_msy_over_m": self.f_msy_over_m})


@dataclass(frozen=True)
class Advising:
    rule: Annotated[str | None, _advice("The harvest rule: ices, hockey-stick or f-msy.", metavar="NAME")] = None
    advice_year: Annotated[int | None, _advice("The first managed year (the one after the data).", metavar="YEAR")] = (
        None
    )
    interim_catch: Annotated[
        float | None, _advice("The catch of each year before that one; without it, F stays as it was.", metavar="C")
    ] = None
    max_change: Annotated[
        float | None, _advice("The most that the rule's catch may change in a year: 0.2 for 20%.", metavar="SHARE")
    ] = None

    def keywords(self) -> Given:
        return given({**asdict(self), "rule": self.rule and self.rule.strip().lower()})


@dataclass(frozen=True)
class Drawing:
    level: Annotated[float | None, _drawing("The level of the intervals (0.95).", metavar="P")] = None
    seed: Annotated[
        int | None, _drawing("The seed of the random numbers. Runs agree without one too.", metavar="N")
    ] = None

    def keywords(self) -> Given:
        return given(asdict(self))
