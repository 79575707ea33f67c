"""``surplusfit fit``"""

from functools import partial
from typing import Annotated, Any

from ..errors import DataError
from .compiling import announce_compilation, methods_beside
from .options import Data, Drawing, Given, Json, Modelling, Out, Reading, Stock, Timing, given, option, timing_of
from .running import Figures, adjusted, deliver, drawn, load, name_idle_options, refuse_too_many

_MODEL, _INTERVALS = "The model", "Intervals"


def fit(
    data: Data,
    reading: Reading,
    modelling: Modelling,
    drawing: Drawing,
    natural_mortality: Annotated[
        float | None,
        option("M: adds the point of maximum biological production, and sharpens the Bayesian prior.", metavar="M"),
    ] = None,
    diagnose: Annotated[bool, option("Add the retrospective, the hindcast and every check.", "--diagnose")] = False,
    out: Out = None,
    as_json: Json = False,
    estimator: Annotated[
        str | None,
        option("Process error: walters-hilborn, schnute or clarke-yoshimoto-pooley.", panel=_MODEL, metavar="NAME"),
    ] = None,
    effort_window: Annotated[
        int | None, option("Equilibrium: average effort over this many years.", panel=_MODEL, metavar="N")
    ] = None,
    response: Annotated[
        str | None, option("Total mortality: yield or catch-rate.", panel=_MODEL, metavar="KIND")
    ] = None,
    replicates: Annotated[
        int | None, option("Add intervals from this many replicates.", panel=_INTERVALS, metavar="N")
    ] = None,
    profile: Annotated[
        list[str] | None,
        option(
            "Add the likelihood profile, or the marginal posterior, of msy, r, K or depletion.",
            panel=_INTERVALS,
            metavar="NAME",
        ),
    ] = None,
    stock: Stock = None,
    timing: Timing = None,
) -> None:
    """Fit one model: observation error and Schaefer, unless told otherwise. DATA may be an ASPIC file."""
    from ..report.formats import document
    from ..report.terminal import working

    options = modelling.keywords() | given(
        {"estimator": estimator, "effort_window": effort_window, "response": response}
    )
    history, model = load(data, reading, stock, timing_of(timing), modelling.covariate)
    refuse_too_many(history, replicates)
    announce_compilation(*methods_beside(options.get("method")))
    with working():
        import surplusfit as sf

        from ..data.history import hash_of
        from ..models.registry import configure, method_for, options_of
        from ..report.tables import fit_tables, main_tables
        from ..report.text.results import sections_of

        model = model and adjusted(model, options)
        method = options.pop("method", None) or method_for(options)
        facts = given({"natural_mortality": natural_mortality, "seed": drawing.seed})
        options |= {name: value for name, value in facts.items() if name in options_of(method)}
        if reading.index and len(history.indices) == 1 and "index" in options_of(method):
            options["index"] = history.indices[0].name
        result = (model or configure(method, history, options)).fit()
        result = _at_level(
            result, drawing, draws=bool(replicates or diagnose or "seed" in options), profiles=bool(profile)
        )
        name_idle_options(result, reading, options)
        extras: Given = {}
        # A fit with a wrong sign has nothing to analyse, and says so itself.
        if result.reference_points.msy is not None:
            if natural_mortality is not None:
                extras["biological_production"] = result.biological_production(natural_mortality=natural_mortality)
            if replicates is not None:
                extras["uncertainty"] = sf.bootstrap(result, replicates, **drawing.keywords())
            extras |= {
                f"profile_{name}": sf.profile(result, name, **given({"level": drawing.level})) for name in profile or ()
            }
            if diagnose:
                extras["diagnostics"] = checked = sf.diagnose(
                    result, replicates=extras.get("uncertainty", 1000), seed=drawing.seed
                )
                extras |= given({"retrospective": checked.retrospective, "hindcast": checked.hindcast})
    content = {
        **result.to_dict(),
        "history": history.to_dict(),
        **{name: extra.to_dict() for name, extra in extras.items()},
    }
    settings = {
        **content["settings"],
        **drawing.keywords(),
        **given({"natural_mortality": natural_mortality, "replicates": replicates}),
    }
    deliver(
        "fit",
        [section for part in (result, *extras.values()) for section in sections_of(part)],
        document(content, settings=settings, data_hash=hash_of(history)),
        as_json,
        out,
        {**fit_tables(result), **main_tables(extras)},
        _figures(result, extras, natural_mortality),
    )


def _at_level(result: Any, drawing: Drawing, *, draws: bool, profiles: bool) -> Any:
    """The fit with its own limits at the level asked for, once it is clear that --level and --seed have a use."""
    from .._values import probability
    from ..models.fit import at_level

    if drawing.seed is not None and not draws:
        raise DataError("--seed needs something to act on: add --replicates or --diagnose.")
    if drawing.level is None:
        return result
    if not (draws or profiles or result.estimates.level):
        raise DataError("--level needs something to act on: add --replicates or --profile.")
    return at_level(result, probability("level", drawing.level))


def _figures(result: Any, extras: Given, natural_mortality: float | None) -> Figures:
    banded = extras.get("uncertainty", result)
    figures: Figures = {
        "index": lambda plots: plots.index_fit(result),
        "residuals": lambda plots: plots.residuals(result),
    }
    if result.reference_points.msy is not None:
        figures["production_curve"] = lambda plots: plots.production_curve(result)
    if result.status.b_over_b_msy is not None:
        figures |= {"kobe": lambda plots: plots.kobe(banded), "trajectory": lambda plots: plots.trajectory(banded)}
    from ..report.figures import plots_of_time

    figures |= {plot: partial(drawn, plot, result) for plot in plots_of_time(result)}
    if "prior_and_posterior" in result.details:
        figures |= {plot: partial(drawn, plot, result) for plot in ("prior_posterior", "trace")}
    for name, extra in extras.items():
        if name == "biological_production":
            figures[name] = lambda plots: plots.biological_production(result, natural_mortality=natural_mortality)
        elif (plot := name.partition("_")[0]) in ("profile", "retrospective", "hindcast"):
            figures[name] = partial(drawn, plot, extra)
    return figures
