"""Each diagnostic in a plain sentence. One that did not pass has its own, which says what to do."""

from __future__ import annotations

from collections.abc import Sequence

from ..._results import Row, plain
from ...messages import message
from .section import Section

# By the name of a check, the catalogue's key for what it means to pass.
PASSED = {
    "advice_near_last_catch": "passed.advice_near_last_catch",
    "advice_within_catches": "passed.advice_within_catches",
    "biomass_near_b_msy": "passed.near_msy",
    "bounds": "passed.bounds",
    "catch_below_biomass": "passed.catch_below_biomass",
    "catch_rate_drift": "passed.catch_rate_drift",
    "contrast": "passed.contrast",
    "convergence": "passed.convergence",
    "effective_draws": "passed.effective_draws",
    "effort_near_msy": "passed.near_msy",
    "equilibrium": "passed.equilibrium",
    "errors_separable": "passed.errors_separable",
    "errors_used": "passed.errors_used",
    "evidence": "passed.evidence",
    "evidence_agrees": "passed.evidence_agrees",
    "feasibility_edge": "passed.feasibility_edge",
    "finite_variances": "passed.finite_variances",
    "growth_mostly_prior": "passed.growth_mostly_prior",
    "growth_rate": "passed.growth_rate",
    "hindcast_skill": "passed.hindcast_skill",
    "index_is_current": "passed.index_is_current",
    "index_varies": "passed.index_varies",
    "index_weights": "passed.index_weights",
    "indices_agree": "passed.indices_agree",
    "catch_within_biomass": "passed.catch_within_biomass",
    "biomass_near_k": "passed.biomass_near_k",
    "initial_biomass": "passed.initial_biomass",
    "initial_depletion": "passed.initial_depletion",
    "interval_width": "passed.interval_width",
    "knife_edge": "passed.knife_edge",
    "more_than_noise": "passed.more_than_noise",
    "mortality_near_msy": "passed.near_msy",
    "mostly_prior": "passed.mostly_prior",
    "observations": "passed.observations",
    "peels_inside_intervals": "passed.peels_inside_intervals",
    "plausible_growth": "passed.plausible_growth",
    "posterior_predictive": "passed.posterior_predictive",
    "production_curve": "passed.production_curve",
    "r_hat": "passed.r_hat",
    "reference_points_in_range": "passed.reference_points_in_range",
    "regressors_vary": "passed.regressors_vary",
    "reliable_peels": "passed.reliable_peels",
    "residual_alternation": "passed.residual_alternation",
    "residual_autocorrelation": "passed.residual_autocorrelation",
    "residual_bias": "passed.residual_bias",
    "residual_normality": "passed.residual_normality",
    "residual_runs": "passed.residual_runs",
    "resilience_and_mortality": "passed.resilience_and_mortality",
    "retrospective_drift": "passed.retrospective_drift",
    "signs": "passed.signs",
    "single_optimum": "passed.single_optimum",
    "standard_errors": "passed.standard_errors",
    "step_carries_f_msy": "passed.step_carries_f_msy",
    "stochastic_points": "passed.stochastic_points",
    "time_step": "passed.time_step",
}
# For a posterior these two tests have one side, and residual_alternation has the other.
_PASSED_BY_POSTERIOR = PASSED | {
    "residual_autocorrelation": "passed.residual_autocorrelation_one_sided",
    "residual_runs": "passed.residual_runs_one_sided",
}
_RESULT_BY_SEVERITY = {"severe": "✗\u00a0FAILED", "caution": "!\u00a0warning"}


def plain_sentence(check: Row, checks: Sequence[Row]) -> str:
    """Say what one of a fit's ``checks`` found."""
    is_posterior = any(other["name"] == "r_hat" for other in checks)
    keys = _PASSED_BY_POSTERIOR if is_posterior else PASSED
    advice: str = check["advice"]
    return message(keys.get(check["name"], "passed.other")) if check["passed"] else advice


def plain_checks_sections(checks: Sequence[Row]) -> list[Section]:
    """Give the checks that did not pass, the failures first, and then the others folded away."""

    def cells(check: Row) -> Row:
        numbers = {"Value": plain(check["value"]), "Limit": plain(check["threshold"])}
        if check["passed"]:
            return {"What was found": plain_sentence(check, checks), **numbers}
        result = _RESULT_BY_SEVERITY[check["severity"]]
        return {"Result": result, "What was found": check["advice"], **numbers, "Name in the manual": check["name"]}

    passed = [cells(check) for check in checks if check["passed"]]
    others = [
        cells(check) for check in sorted(checks, key=lambda check: check["severity"] != "severe") if not check["passed"]
    ]
    return [
        Section("The checks", [] if others else [message("chapters.every_check_passed")], others),
        Section(message("chapters.passed_checks", count=len(passed)), rows=passed, is_folded=True),
    ]
