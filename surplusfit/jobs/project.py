"""A projection of the fit that an assessment would choose."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..assessment.settings import FLAT_EVIDENCE, MODEL_CHOICE, Settings, as_keywords
from ..data.history import hash_of
from ..errors import DataError
from ..messages import message
from ..report.formats import document
from ..report.text.section import Section
from .flat import Flat, given, only
from .listener import Listener
from .output import Figure, Output, delivered
from .sources import idle_in_fit, load, source_and_settings

if TYPE_CHECKING:
    from ..models.fit import Fit

_POLICY = ("rule", "max_change")
_FUTURE = ("interim_catch", "advice_year", "seed")
_RECORDED = (
    *MODEL_CHOICE,
    *_POLICY,
    *_FUTURE,
    "scenarios",
    "level",
    "years",
    "replicates",
    "natural_mortality",
    *FLAT_EVIDENCE,
)
_RESULTS = ("projection", "catch_scenarios", "kobe_matrix", "rebuilding_limit")


def project(
    data: str,
    settings: Flat,
    out: Path | None,
    listener: Listener,
    *,
    scenario: dict[str, list[float]],
    process_error: float | None = None,
    rebuild_by: int | None = None,
    probability: float = 0.5,
) -> Output:
    """Project the stock. ``scenario`` has the ``catch``, ``f`` or ``effort`` of each year, or none of them."""
    if len(scenario) + ("rule" in settings) > 1:
        raise DataError("Give only one of --catch, --f, --effort and --rule.")
    loaded = load(data, settings, listener)
    own = given({"process_error": process_error, "rebuild_by": rebuild_by, "probability": probability})
    listener.will_fit(())
    with listener.working() as step:
        from ..assessment.idle import unused_evidence
        from ..assessment.options import ModelChoice
        from ..assessment.selection import base_case_only
        from ..models.fit import need_path
        from ..report.tables import main_tables
        from ..report.text.fits import prior_notes
        from ..report.text.results import sections_of

        source, rest = source_and_settings(loaded, settings, listener)
        fit, notes = base_case_only(source, ModelChoice.of(Settings(**as_keywords(rest))), step)
        results: dict[str, Any] = {}
        if fit:
            need_path(fit, "a projection")
            listener.notice(*idle_in_fit(fit, settings))
            notes += unused_evidence(fit, only(settings, ("natural_mortality", *FLAT_EVIDENCE)))
            notes += prior_notes(fit)
            fit, results = _projected(fit, settings, scenario, own)
    verdict = [] if fit else [message("jobs.no_projection")]
    content = {"reliable": bool(fit), "notes": [*verdict, *notes], "fit": fit.to_dict() if fit else None}
    content |= {name: results[name].to_dict() if name in results else None for name in _RESULTS}
    sections = [Section(loaded.history.name, verdict, notes=notes)]
    for name, result in results.items():
        # The projection's notes hold for the scenarios too.
        sections += [replace(part, notes=()) if name == "catch_scenarios" else part for part in sections_of(result)]
    return delivered(
        "project",
        sections,
        document(content, settings=only(settings, _RECORDED) | scenario | own, data_hash=hash_of(loaded.history)),
        main_tables(results),
        {"projection": Figure("projection", results["projection"])} if fit else {},
        out,
        listener,
    )


def _projected(fit: Fit, settings: Flat, scenario: Flat, own: Flat) -> tuple[Fit, dict[str, Any]]:
    """Give the fit with its limits at the level that was asked for, and the results by their keys in the JSON."""
    from ..advice import projection
    from ..advice.catch_options import kobe_matrix, rebuilding_limit
    from ..advice.scenarios import catch_scenarios
    from ..analysis.uncertainty import bootstrap
    from ..models.fit import at_level

    intervals = bootstrap(fit, **only(settings, ("replicates", "level", "seed")))
    fit, policy, years = at_level(fit, intervals.level), only(settings, _POLICY), settings.get("years")
    future = {**only(settings, _FUTURE), **only(own, ["process_error"]), "replicates": intervals}
    projected = projection.project(
        fit, years, level=intervals.level, rebuilding_probability=own["probability"], **scenario, **policy, **future
    )
    results: dict[str, Any] = {"projection": projected}
    if projected.advice is not None or "scenarios" in settings:
        results["catch_scenarios"] = catch_scenarios(fit, **only(settings, ["scenarios"]), **policy, **future)
    years_given = next((len(amounts) for amounts in scenario.values() if len(amounts) > 1), years)
    results["kobe_matrix"] = kobe_matrix(fit, **given({"years": years_given}), **future)
    if "rebuild_by" in own:
        results["rebuilding_limit"] = rebuilding_limit(
            fit, year=own["rebuild_by"], probability=own["probability"], **future
        )
    return fit, results
