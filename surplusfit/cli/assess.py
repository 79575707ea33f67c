"""``surplusfit assess``"""

from functools import partial
from pathlib import Path
from typing import Annotated, Any

from .compiling import announce_compilation, methods_of_assess
from .options import (
    Advising,
    Data,
    Drawing,
    Given,
    Json,
    Life,
    Modelling,
    NaturalMortality,
    Reading,
    Replicates,
    Stock,
    Timing,
    given,
    number,
    one_or_each,
    option,
)
from .running import adjusted, command_line, deliver, load, refuse_too_many

_PANEL = "The data-poor methods"


def assess(
    data: Data,
    reading: Reading,
    modelling: Modelling,
    advising: Advising,
    life: Life,
    drawing: Drawing,
    natural_mortality: NaturalMortality = None,
    out: Annotated[
        Path | None, option("Write report.html, results.json, tables and figures to this folder.", metavar="DIR")
    ] = None,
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
    from ..report.folder import Folder
    from ..report.terminal import notice, working
    from ..report.text.results import sections_of

    options: Given = {
        "natural_mortality": natural_mortality,
        "years": years,
        "replicates": replicates,
        "depletion_change": depletion_change,
        "area": area,
    }
    options = given({**options, "survey_biomass": _surveys(survey_biomass), "f_msy_proxy": _proxy(f_msy_proxy)})
    options |= {**life.keywords(), **advising.keywords(), **drawing.keywords(), "state_space": not no_state_space}
    history, model = load(data, reading, stock, timing, modelling.covariate)
    refuse_too_many(history, replicates, years)
    announce_compilation(*methods_of_assess(not no_state_space))
    with working() as step:
        from .. import assessment
        from ..report.output import KIND, results_document, write_report

        if out is not None:
            Folder(out, KIND).check(("report.html", "results.json"))
        model = model and adjusted(model, modelling.keywords())
        result = assessment.assess(
            model or history, progress=step, **options, **({} if model else modelling.for_assess())
        )
        if out is not None:
            step("Writing the report")
            notice(f"The report is {write_report(result, out, command=command_line())}")
    deliver("assess", sections_of(result), results_document(result) if as_json else {}, as_json)


def _proxy(text: str | None) -> str | float | None:
    if not text:
        return text
    return text.lower() if text[0].isalpha() else number("--f-msy-proxy", text)


def _surveys(texts: list[str] | None) -> Any:
    as_number = partial(number, "--survey-biomass")
    surveys = one_or_each("--survey-biomass", texts, "YEAR=BIOMASS", as_number, as_number)
    return {as_number(year): biomass for year, biomass in surveys.items()} if isinstance(surveys, dict) else surveys
