"""The sentences of a report's chapters, and of the summaries of a fit and of an assessment."""

from ..entries import Entry

ENTRIES: dict[str, str | Entry] = {
    # The data.
    "data": "There are {years} years of data. The catches range from {catches}, with a mean of {mean}.",
    # A fit.
    "reliable": "Reliable: no critical diagnostic failed.",
    "unreliable": "UNRELIABLE: do not use these numbers.",
    "status": "{status}: B/Bmsy {biomass}, F/Fmsy {fishing}.",
    "ratios": "B/Bmsy {biomass}, F/Fmsy {fishing}.",
    "ratios_of_unreliable_fit": "B/Bmsy {biomass}, F/Fmsy {fishing}. This is not a status, because the fit is "
    "unreliable.",
    "nothing_known": "This fit gives none of these values.",
    "intervals_from": "Method for the intervals: {method}.",
    "objective": "Objective {objective:6}.",
    "objective_and_aicc": "Objective {objective:6}, AICc {aicc:.2f}.",
    "posterior": Entry(
        "The estimates are medians of {draws:,} draws in {count} chain. R-hat is {r_hat:.3f}, and there are at "
        "least {effective_draws:,.0f} effective draws.",
        "The estimates are medians of {draws:,} draws in {count} chains. R-hat is {r_hat:.3f}, and there are at "
        "least {effective_draws:,.0f} effective draws.",
    ),
    "joint_prior": "The priors below act together, and exclude stocks that could not have produced the catches. The "
    "table shows the resulting prior, and what the data add to it.",
    "good_evidence": "The evidence is good.",
    "weak_evidence": "The evidence is weak.",
    "no_evidence": "There is no evidence on the state of the stock.",
    # The table of all fits.
    "fits_for_comparison": "Equilibrium fits overestimate MSY when the stock is declining, and process-error fits are "
    "imprecise. Both are shown for comparison only. AICc compares only fits of the same method.",
    "one_catch_rate": "The regressions use one catch rate: {name}.",
    "failed_attempt": "The fit below ({model}) is not used. It is shown to explain what went wrong.",
    "too_few_residuals": "There are too few values to test the residuals.",
    "every_check_passed": "Every check was passed.",
    "passed_checks": Entry("{count} check was passed", "{count} checks were passed"),
    # MSY by every method, and the further reference points.
    "garcia_floor": "Garcia's estimators assume that the year's catch is sustainable, so they are never below it.",
    "msy_by_area": "An MSY of {msy} is {density} per square kilometre. Compare that with other stocks of the species "
    "in similar waters.",
    "no_catch_level": "The catches have neither levelled off nor fallen, so they give no check on MSY. The mean of "
    "the {years} highest is {catch}.",
    "catches_fell": "The catches have fallen from their peak, and the mean of the {years} highest is {catch}.",
    "catches_levelled_off": "After a rise, the catches have stayed near {catch} for {years} years.",
    "catch_level_as_guide": "If fishing alone caused this, that level is a rough guide to MSY (Garcia et al. 1989).",
    "msy_near_catch_level": "The estimate of {msy} is {ratio:2} times that level, so the two agree.",
    "msy_far_from_catch_level": "The estimate of {msy} is {ratio:2} times that level, so look for the reason.",
    "further_points": "Each is more precautionary than MSY: it gives less yield, from a larger stock.",
    "most_productive_unfished": "M is at least r, so the stock is most productive when it is unfished.",
    # Intervals and likelihood profiles.
    "bootstrap_method": "Method: {method}. Of {replicates:,} draws, {failed} failed and {at_bound} were at a bound.",
    "profile": "The estimate is {estimate}, with a {level:percent} interval from {lower} to {upper}.",
    "no_limit": "no limit",
    # Retrospective runs and hindcasts.
    "rho_of_quantity": "{rho:2} for {name}",
    "mohns_rho": "Mohn's rho is {values}.",
    "mohns_rho_of_reliable_runs": "Without the unreliable retrospective runs, it is {values}.",
    "hindcast_better": "MASE is {mase:2}: the model predicts the index better than the last observed value does.",
    "hindcast_no_better": "MASE is {mase:2}: the model predicts the index no better than the last observed value does.",
    # The cross-check.
    "cross_check": "The table shows what each estimator would give in {year}, compared with the fitted MSY of {msy}. "
    "The ratio is the product of three effects: disequilibrium, the assumed Fmsy and the formula.",
    "note_on_estimator": "{estimator}: {note}",
    "past_performance": "Past performance is each estimator's median ratio to the MSY of full assessments, with the "
    "range that held 80% of the ratios.",
    "past_performance_at_level": "Past performance is each estimator's median ratio to the MSY of full assessments, "
    "with the range that held 80% of the ratios. It is for stocks with F/Fmsy {level}, like this one.",
    "too_high": '"Too high" means more than {ratio:g} times that MSY. Estimators that need a biomass were given that '
    "of the full assessment, so they will do less well in practice.",
    # Projections and catch options.
    "scenario": "Scenario: {scenario}.",
    "rule_shown_only": "The catches below only show how the rule would work.",
    "catch_under_rule": "The rule gives a catch of {catch} for {year}.",
    "does_not_rebuild": "The probability that B is at or above Bmsy does not reach {probability:percent} by {year}.",
    "rebuilds": "The stock rebuilds to Bmsy by the start of {year}, with a probability of {probability:percent} or "
    "more.",
    "kobe_matrix": "The table gives the probability, under each constant catch, that B is at or above Bmsy and F is "
    "at or below Fmsy.",
    "closure_does_not_rebuild": "Not even a closure gives a probability of {probability:percent} that B is at or "
    "above Bmsy at the start of {year}. It gives {reached:percent}.",
    "rebuilding_catch": "The largest constant catch that gives a probability of {probability:percent} that B is at "
    "or above Bmsy at the start of {year} is {catch} a year.",
    "rebuilding_f": "The largest constant F that gives a probability of {probability:percent} that B is at or above "
    "Bmsy at the start of {year} is {f}.",
    # A batch.
    "stocks_with_outcome": "{stocks} {outcome}",
    "outcomes": Entry("{count} stock: {outcomes}.", "{count} stocks: {outcomes}."),
    "stocks_on_weak_evidence": "The evidence is weak for {count} of the stocks with a status, so only the more "
    "probable status is counted.",
    "stocks_with_catches_alone": Entry(
        "{count} more has an MSY from its catches alone, and no status.",
        "{count} more have an MSY from their catches alone, and no status.",
    ),
    "failed_stock": "{stock}: {reason}",
}
