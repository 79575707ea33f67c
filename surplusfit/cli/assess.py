"""``surplusfit assess``"""

from dataclasses import asdict
from functools import partial
from typing import Annotated, Any

from .options import (
    Advising,
    Data,
    Drawing,
    Full,
    Given,
    Json,
    Life,
    Modelling,
    NaturalMortality,
    Reading,
    Replicates,
    Report,
    Stock,
    Timing,
    given,
    number,
    one_or_each,
    option,
    timing_of,
)

_PANEL = "The data-poor methods"


def assess(
    data: Data,
    reading: Reading,
    modelling: Modelling,
    advising: Advising,
    life: Life,
    drawing: Drawing,
    natural_mortality: NaturalMortality = None,
    out: Report = None,
    full: Full = False,
    sensitivity: Annotated[
        bool, option("Refit with each assumption changed in turn, and say which matters most.", "--sensitivity")
    ] = False,
    years: Annotated[int | None, option("Years to project (10).", metavar="N")] = None,
    no_state_space: Annotated[bool, option("Leave out the state-space fits, the slowest.", "--no-state-space")] = False,
    as_json: Json = False,
    f_msy_proxy: Annotated[
        str | None,
        option(
            "What the cross-check takes for Fmsy: m, f01, fmax, fmbp, fitted or a number.", panel=_PANEL, metavar="F"
        ),
    ] = None,
    survey_biomass: Annotated[
        list[str] | None,
        option("An independent biomass: for the last year, or YEAR=BIOMASS.", panel=_PANEL, metavar="B"),
    ] = None,
    depletion_change: Annotated[
        float | None, option("For DCAC: the fall in biomass, as a share of the unfished.", panel=_PANEL, metavar="D")
    ] = None,
    area: Annotated[
        float | None, option("The stock's area, for MSY per square kilometre.", panel=_PANEL, metavar="KM2")
    ] = None,
    stock: Stock = None,
    timing: Timing = None,
    replicates: Replicates = None,
) -> None:
    """The main job: every method, a verdict, advice and the data-poor cross-check."""
    from .job import carry_out
    from .run_file import RunFile

    settings: Given = {
        "file": data,
        **asdict(reading),
        "stock": stock,
        "timing": timing_of(timing),
        **modelling.keywords(),
        "natural_mortality": natural_mortality,
        **advising.keywords(),
        "years": years,
        **asdict(life),
        "f_msy_proxy": _proxy(f_msy_proxy),
        "survey_biomass": _surveys(survey_biomass),
        "depletion_change": depletion_change,
        "area": area,
        "sensitivity": sensitivity,
        "replicates": replicates,
        **drawing.keywords(),
    }
    base = given(settings) | ({"state_space": False} if no_state_space else {})
    carry_out(RunFile(base=base), None, out, as_json, full)


def _proxy(text: str | None) -> str | float | None:
    if not text:
        return text
    return text.lower() if text[0].isalpha() else number("--f-msy-proxy", text)


def _surveys(texts: list[str] | None) -> Any:
    as_number = partial(number, "--survey-biomass")
    return one_or_each("--survey-biomass", texts, "YEAR=BIOMASS", as_number, as_number)
