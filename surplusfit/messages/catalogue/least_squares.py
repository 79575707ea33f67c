"""The advice of the checks of the observation-error model and of the regressions."""

from ..entries import Entry

ENTRIES: dict[str, str | Entry] = {
    # The observation-error model.
    "barely_feasible": "The fitted stock can barely yield the catches: it ends at zero, or would do so with catches "
    "{margin:.2%} larger. The catches therefore set the result, and the index does not. {remedy}",
    "nearly_infeasible": "With catches only {margin:.1%} larger, the fitted stock would have collapsed. The fit "
    "depends on exact catches and no process error, so compare it with the state-space model.",
    "index_fitted_exactly": "The fit passes exactly through {indices} and ignores the other indices, because the "
    "series is too short to have its own sigma. Use equal weights, or give the weights.",
    # The regressions.
    "collinear": "The explanatory variables are constant or collinear, so the regression has no unique solution. Add "
    "years with other levels of fishing.",
    "equilibrium_wrong_sign": "The catch rate does not fall as effort rises, so the regression has a wrong sign and "
    "gives no MSY. Try the observation-error model.",
    "not_at_equilibrium": "The catch rate has fallen, so part of the catch came from reducing the stock and not from "
    "surplus production. An equilibrium fit overestimates MSY here.",
    "effort_far_from_msy": "Effort was never near the effort at MSY, so MSY is an extrapolation.",
    "process_wrong_sign": "The regression has a wrong sign: it implies that more fishing or a higher density makes "
    "the stock grow faster. It gives no reference points. Try the observation-error model.",
    "stock_exhausted": "The fitted stock cannot yield the catches: its biomass ends at zero. Try the "
    "observation-error model.",
    "mortality_wrong_sign": "The regression on Z has a wrong sign: the data do not follow a production curve that "
    "starts at a positive M. It gives no reference points. {remedy}",
    "give_mortality": "Give M, or add years with other levels of mortality.",
    "check_mortality": "Check the M that you gave, or add years with other levels of mortality.",
    "mortality_far_from_msy": "Total mortality was never near its value at MSY, so MSY is an extrapolation.",
}
