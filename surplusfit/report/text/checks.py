"""Each check in a plain sentence. One that failed has its own, which says what to do."""

from __future__ import annotations

from collections.abc import Sequence

from ..._results import Row
from .section import Section

_NEAR_MSY = "The data come near the point of MSY, so it is no extrapolation."
PASSED = {
    "advice_near_last_catch": "The advice is no leap above the last catch.",
    "advice_within_catches": "The advice is no more than the stock has yielded before.",
    "biomass_near_b_msy": _NEAR_MSY,
    "bounds": "The data, and no bound, set every parameter.",
    "catch_below_biomass": "No year's catch exceeds its opening biomass.",
    "catch_rate_drift": "No catch rate drifts clearly against another index.",
    "contrast": "The index has at least halved or doubled, which helps to show the stock's size.",
    "convergence": "The fitting converged.",
    "effective_draws": "There are enough independent draws for the intervals.",
    "effort_near_msy": _NEAR_MSY,
    "equilibrium": "The catch rate has not fallen far, so equilibrium is not plainly wrong.",
    "errors_separable": "The data tell noise in growth from noise in the index.",
    "errors_used": "The standard errors that were given are used.",
    "evidence": "The index adds something to the priors.",
    "feasibility_edge": "The fitted stock yields its catches with room to spare.",
    "finite_variances": "Every parameter has a standard error.",
    "growth_rate": "Growth is slow enough for annual steps not to oscillate.",
    "hindcast_skill": "The model predicts next year's index better than its last value does.",
    "index_is_current": "The index reaches to the last years of the catches.",
    "index_varies": "The index is not constant.",
    "index_weights": "No index takes all the weight.",
    "indices_agree": "No two indices move in opposite directions.",
    "initial_biomass": "The stock does not start far above its unfished size.",
    "initial_depletion": "The first biomass is plausible beside the unfished one.",
    "interval_width": "The intervals of the status span less than a factor of ten.",
    "knife_edge": "Slightly larger catches would not have wiped the fitted stock out.",
    "more_than_noise": "The index has a pattern that noise alone would seldom make.",
    "mortality_near_msy": _NEAR_MSY,
    "mostly_prior": "The index narrows or moves MSY and both measures of status.",
    "observations": "There are enough observations for this model.",
    "peels_inside_intervals": "Refits without the last years stay inside the intervals.",
    "plausible_growth": "The rate of growth is one that a fish could have.",
    "posterior_predictive": "Data simulated from the fit look like the real ones.",
    "production_curve": "The production curve peaks at a plausible share of the unfished biomass.",
    "r_hat": "The chains agree with each other.",
    "regressors_vary": "The data vary enough for the regression to have one answer.",
    "reliable_peels": "Every refit without the last years is itself reliable.",
    "residual_autocorrelation": "One year's miss does not clearly predict the next.",
    "residual_bias": "The fit lies neither above nor below the data on the whole.",
    "residual_normality": "The misses show no clear outliers or skew.",
    "residual_runs": "The fit does not stay on one side of the data for long.",
    "retrospective_drift": "Earlier estimates have not been revised far in one direction as years were added.",
    "signs": "The regression's coefficients have the signs that a fished stock implies.",
    "single_optimum": "No other solution fits nearly as well and tells another story.",
    "standard_errors": "The data pin down the main parameters.",
    "step_carries_f_msy": "Fishing at Fmsy takes less in one step than the stock holds.",
    "time_step": "The time step is short enough for this stock.",
}


def plain_sentence(check: Row) -> str:
    return str(PASSED.get(check["name"], "This check found no fault.") if check["passed"] else check["advice"])


def said_of(checks: Sequence[Row], *names: str) -> str:
    """What those checks found whose names begin so: their faults, if there are any."""
    own = [check for check in checks if check["name"].startswith(names)]
    return " ".join(map(plain_sentence, [check for check in own if not check["passed"]] or own))


def plain_checks_section(checks: Sequence[Row]) -> Section:
    failures = {"severe": "✗\u00a0FAILED", "caution": "!\u00a0caution"}
    rows = [
        {
            "Result": "✓\u00a0passed" if check["passed"] else failures[check["severity"]],
            "In plain words": plain_sentence(check),
            "Check": check["name"].replace("_", " "),
            "Value": check["value"],
            "Limit": check["threshold"],
        }
        for check in sorted(checks, key=lambda check: check["passed"])
    ]
    return Section("The checks", rows=rows)
