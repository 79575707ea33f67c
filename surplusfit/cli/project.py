"""``surplusfit project``"""

import re
from dataclasses import replace
from typing import Annotated

from ..errors import DataError
from .compiling import announce_compilation
from .options import (
    Advising,
    Data,
    Drawing,
    Given,
    Json,
    Modelling,
    Out,
    Reading,
    Replicates,
    Stock,
    Timing,
    given,
    number,
    option,
    timing_of,
)
from .running import adjusted, deliver, load, name_idle_options, refuse_too_many


def project(
    data: Data,
    reading: Reading,
    modelling: Modelling,
    advising: Advising,
    drawing: Drawing,
    catch: Annotated[
        list[str] | None,
        option("The catch: one number, or one a year as 900,800,700. A name is the column of catches.", metavar="C"),
    ] = None,
    f: Annotated[str | None, option("The fishing mortality, in the same way.", "--f", metavar="F")] = None,
    effort: Annotated[
        list[str] | None, option("The effort, in the same way. A name is the column of effort.", metavar="E")
    ] = None,
    years: Annotated[int | None, option("Years to project (10).", metavar="N")] = None,
    process_error: Annotated[
        float | None, option("Yearly noise in biomass, as the SD of its log.", metavar="SD")
    ] = None,
    rebuild_by: Annotated[
        int | None, option("Also find the largest catch that rebuilds the stock by this year.", metavar="YEAR")
    ] = None,
    probability: Annotated[float, option("The chance that counts as rebuilt (0.5).", metavar="P")] = 0.5,
    natural_mortality: Annotated[float | None, option("M, per year: sharpens the Bayesian prior.", metavar="M")] = None,
    out: Out = None,
    as_json: Json = False,
    stock: Stock = None,
    timing: Timing = None,
    replicates: Replicates = None,
) -> None:
    """Project the fit that assess would choose. With no scenario, the last year's F goes on."""
    from ..data.history import hash_of
    from ..messages.phrases import no_effect
    from ..report.formats import document
    from ..report.terminal import working
    from ..report.text.results import sections_of
    from ..report.text.section import Section

    (catches, catch_columns), (efforts, effort_columns) = (_amounts("--catch", catch), _amounts("--effort", effort))
    interim = advising.keywords()
    policy: Given = {name: interim.pop(name) for name in ("rule", "max_change") if name in interim}
    scenario = given({"catch": catches, "effort": efforts, "f": f and _numbers("--f", f)})
    if len(scenario) + ("rule" in policy) > 1:
        raise DataError("Give only one of --catch, --f, --effort and --rule.")
    columns = replace(reading, catch=catch_columns, effort=effort_columns)
    history, model = load(data, columns, stock, timing_of(timing), modelling.covariate)
    future = interim | given({"process_error": process_error, "seed": drawing.seed})
    settings: Given = {**modelling.keywords(), **scenario, **policy, **future, **drawing.keywords()}
    settings |= given({"years": years, "replicates": replicates, "rebuild_by": rebuild_by, "probability": probability})
    settings |= given({"natural_mortality": natural_mortality})
    refuse_too_many(history, replicates, years)
    announce_compilation()
    with working() as step:
        import surplusfit as sf

        from ..assessment.options import ModelChoice
        from ..assessment.selection import headline_only
        from ..models.fit import at_level, need_path
        from ..report.tables import main_tables
        from ..report.text.fits import prior_notes

        model = model and adjusted(model, modelling.keywords())
        facts = {"natural_mortality": natural_mortality, "seed": drawing.seed}
        choice = replace(ModelChoice.from_keywords({} if model else modelling.keywords()), facts=facts)
        fit, notes = headline_only(model or history, choice, step)
        results: Given = {}
        if fit:
            need_path(fit, "a projection")
            name_idle_options(fit, reading, modelling.keywords())
            if natural_mortality is not None and "f_msy_from_natural_mortality" not in fit.priors:
                notes += no_effect("This fit has no prior that rests on M", ["natural_mortality"])
            intervals = future["replicates"] = sf.bootstrap(
                fit, **given({"replicates": replicates}), **drawing.keywords()
            )
            fit, notes = at_level(fit, intervals.level), notes + prior_notes(fit)
            results["projection"] = projection = sf.project(
                fit, years, level=intervals.level, rebuilding_probability=probability, **scenario, **policy, **future
            )
            if projection.advice is not None:
                results["catch_scenarios"] = sf.catch_scenarios(fit, **policy, **future)
            by_year = [len(amounts) for amounts in scenario.values() if len(amounts) > 1]
            results["kobe_matrix"] = sf.kobe_matrix(fit, **given({"years": by_year[0] if by_year else years}), **future)
            if rebuild_by is not None:
                results["rebuilding_limit"] = sf.rebuilding_limit(
                    fit, year=rebuild_by, probability=probability, **future
                )
    verdict = [] if fit else ["No fit is reliable, so there is no projection. Run assess for what remains."]
    content = {"reliable": bool(fit), "notes": [*verdict, *notes], "fit": fit and fit.to_dict()}
    for name in ("projection", "catch_scenarios", "kobe_matrix", "rebuilding_limit"):
        content[name] = results[name].to_dict() if name in results else None
    sections = [Section(history.name, verdict, notes=notes)]
    for name, result in results.items():
        # The projection's notes hold for the scenarios too.
        sections += [replace(part, notes=()) if name == "catch_scenarios" else part for part in sections_of(result)]
    deliver(
        "project",
        sections,
        document(content, settings=settings, data_hash=hash_of(history)),
        as_json,
        out,
        main_tables(results),
        {"projection": lambda plots: plots.projection(results["projection"])} if fit else {},
    )


def _numbers(flag: str, text: str) -> list[float]:
    if re.fullmatch(r"\d+,\d+", text) or re.search(r",0\d", text):
        raise DataError(
            f"{flag} {text} could be one number or several. Write one as 5000 or 0.35, and two years as 900.0,800.0."
        )
    return [number(flag, part) for part in text.split(",")]


def _amounts(flag: str, texts: list[str] | None) -> tuple[list[float], list[str]]:
    """The scenario's numbers, and the names of columns, that one flag was given."""
    numeric = [text for text in texts or () if re.fullmatch(r"[-+.\d][-+.,\deE ]*|-?inf|nan", text)]
    names = [text for text in texts or () if text not in numeric]
    return [value for text in numeric for value in _numbers(flag, text)], names
