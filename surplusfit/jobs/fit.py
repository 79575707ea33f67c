"""One fit of one model, with the analyses that are asked for."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..assessment.settings import FLAT_EVIDENCE, MODEL_CHOICE, as_keywords
from ..data.history import hash_of
from ..report.formats import document
from .flat import Flat, given, only
from .listener import Listener
from .output import Figure, Figures, Output, delivered
from .sources import Loaded, idle_in_fit, load, model_of_file

if TYPE_CHECKING:
    from ..models.fit import Fit
    from ..models.model import Model

_OF_INTERVALS = ("level", "seed")
_OF_MORTALITY = ("natural_mortality",)  # which gives the maximum biological production, whatever the model


def fit(
    data: str,
    settings: Flat,
    out: Path | None,
    listener: Listener,
    *,
    of_regressions: Flat,
    profiles: Sequence[str] = (),
    diagnose: bool = False,
) -> Output:
    """Fit the model that the settings describe. ``of_regressions`` has the options that only they take."""
    loaded = load(data, settings, listener)
    with listener.working():
        from ..models.fit import at_level
        from ..models.registry import methods_started_from
        from ..report.tables import fit_tables, main_tables
        from ..report.text.results import sections_of

        listener.will_fit(methods_started_from(settings.get("method")))
        options = only(settings, MODEL_CHOICE) | as_keywords(only(settings, FLAT_EVIDENCE)) | of_regressions
        model = _model(loaded, options, settings, listener)
        result: Fit = model.fit()
        if "level" in settings:
            result = at_level(result, settings["level"])
        listener.notice(*idle_in_fit(result, settings))
        if only(settings, FLAT_EVIDENCE):
            from ..assessment.idle import unused_evidence

            listener.notice(*unused_evidence(result, only(settings, (*_OF_MORTALITY, *FLAT_EVIDENCE)), _OF_MORTALITY))
        # A fit with a wrong sign has nothing to analyse, and says so itself.
        analyses = {} if result.reference_points.msy is None else _analyses(result, settings, profiles, diagnose)
    content = {**result.to_dict(), "history": loaded.history.to_dict()}
    content |= {name: analysis.to_dict() for name, analysis in analyses.items()}
    recorded = {**content["settings"], **only(settings, (*_OF_INTERVALS, "natural_mortality", "replicates"))}
    from ..report.text.fits import fit_sections

    of_fit = fit_sections(result, with_intervals="uncertainty" not in analyses)
    return delivered(
        "fit",
        [*of_fit, *(section for part in analyses.values() for section in sections_of(part))],
        document(content, settings=recorded, data_hash=hash_of(loaded.history)),
        {**fit_tables(result), **main_tables(analyses)},
        _figures(result, analyses, settings),
        out,
        listener,
    )


def _model(loaded: Loaded, options: Flat, settings: Flat, listener: Listener) -> Model:
    from ..models.registry import configure, method_for, options_of

    if model := model_of_file(loaded, options, listener):
        return model
    method = options.pop("method", None) or method_for(options)
    facts = only(settings, ("natural_mortality", "seed"))
    if "index" in settings and len(loaded.history.indices) == 1:
        facts["index"] = loaded.history.indices[0].name
    return configure(method, loaded.history, options | only(facts, options_of(method)))


def _asks_for_intervals(result: Fit, settings: Flat, *, has_profiles: bool, has_diagnostics: bool) -> bool:
    """A seed or a level that nothing else would use is meant for the intervals that are printed with a fit."""
    if "replicates" in settings:
        return True
    if has_diagnostics or result.estimates.posterior is not None:
        return False
    return "seed" in settings or ("level" in settings and not (has_profiles or result.estimates.level))


def _analyses(result: Fit, settings: Flat, profiles: Sequence[str], wants_diagnostics: bool) -> dict[str, Any]:
    """Make the analyses, by their keys in the JSON. Each module is loaded only if it is needed."""
    found: dict[str, Any] = {}
    if "natural_mortality" in settings:
        found["biological_production"] = result.biological_production(natural_mortality=settings["natural_mortality"])
    if _asks_for_intervals(result, settings, has_profiles=bool(profiles), has_diagnostics=wants_diagnostics):
        from ..analysis.uncertainty import bootstrap

        found["uncertainty"] = bootstrap(result, settings.get("replicates"), **only(settings, _OF_INTERVALS))
    for name in profiles:
        from ..analysis.likelihood_profile import profile

        found[f"profile_{name}"] = profile(result, name, **only(settings, ["level"]))
    if wants_diagnostics:
        from ..analysis.diagnostics import diagnose

        diagnostics = diagnose(result, replicates=found.get("uncertainty"), seed=settings.get("seed"))
        runs = diagnostics.retrospective
        parts = {"retrospective": runs if runs.rows else None, "hindcast": diagnostics.hindcast}
        found |= {"diagnostics": diagnostics, **given(parts)}
    return found


def _figures(result: Fit, analyses: dict[str, Any], settings: Flat) -> Figures:
    from ..report.figures import figures_of_further_series, plots_of_time

    figures = {"index": Figure("index_fit", result), "residuals": Figure("residuals", result)}
    for name, series in figures_of_further_series(result).items():
        figures[name] = Figure("index_fit", result, {"series": series})
    if result.reference_points.msy is not None:
        figures["production_curve"] = Figure("production_curve", result)
    if result.status.b_over_b_msy is not None:
        with_bands = analyses.get("uncertainty", result)
        figures |= {plot: Figure(plot, with_bands) for plot in ("kobe", "trajectory")}
    figures |= {plot: Figure(plot, result) for plot in plots_of_time(result)}
    if "prior_and_posterior" in result.details:
        figures |= {plot: Figure(plot, result) for plot in ("prior_posterior", "trace")}
    for name, analysis in analyses.items():
        if name == "biological_production":
            figures[name] = Figure(name, result, only(settings, ["natural_mortality"]))
        elif name.startswith("profile_"):
            figures[name] = Figure("profile", analysis)
        elif name in ("retrospective", "hindcast"):
            figures[name] = Figure(name, analysis)
    return figures
