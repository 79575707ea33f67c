"""A closed-loop test of the advice."""

from ..entries import Entry

ENTRIES: dict[str, str | Entry] = {
    "title": "Closed-loop test: {stock}",
    "best": "Of the procedures whose risk is at most {accepted:percent}, {procedure} has the highest yield: "
    "{share:percent} of MSY, at a risk of {risk}.",
    "none_is_safe": "No procedure has a risk of at most {accepted:percent}. The lowest is that of {procedure}: {risk}.",
    "nothing_to_choose": "No procedure that one could follow was tested.",
    "seldom_answers": Entry(
        "{names} had no answer in most years, and is not considered.",
        "{names} had no answer in most years, and are not considered.",
    ),
    "no_noise": "This fit has no process error, so the simulated stocks have no good and bad years, and the risks are "
    "too low. Use the Bayesian fit, or {option.operating_model:age-structured}.",
    "may_be_chance": "This choice may be due to chance, and more runs would settle it.",
    "truth_is_unsafe": "Even a manager who knows the truth has a risk above {accepted:percent}, so the cause lies "
    "partly in the stock itself, or in the stresses of the test.",
    "design": Entry(
        "Each procedure managed {runs} simulated stocks for {years} years, with advice every year.",
        "Each procedure managed {runs} simulated stocks for {years} years, with advice every {count} years.",
    ),
    "production": "Each stock is one draw of the fit ({fit}). That favours the procedures that assume the same model, "
    "so try {option.operating_model:age-structured} too.",
    "age_structured": "Each stock has ages, and starts in the state of one draw of the fit ({fit}).",
    "stresses": "The test was run with {stresses}.",
    "stress": "{name:option} {value:g}",
    "meanings": "Risk is the share of the second half of the years with the stock below {limit:g} of its level at MSY. "
    "Yield is the mean catch over the true MSY. Variation is the mean yearly change in the catch. Where a procedure "
    "has no answer, its last advice stands. Each ± is one standard error.",
    "left_out": Entry("{names} was left out. {reason}", "{names} were left out. {reason}"),
    "unmatched": "For {count} of the {runs} draws, no age-structured stock could have given these catches and this "
    "state. They are left out, so the other stocks may be healthier or poorer than the fit says.",
    "none_matched": "No age-structured stock could have given these catches and the state that the fit estimates. "
    "Check M, or use the production model.",
    "faults": Entry(
        "{procedure} failed once, and its last advice stood. {fault}.",
        "{procedure} failed {count} times, and its last advice stood. The commonest fault: {fault}.",
    ),
    "step": "{procedure}, run {run}",
    "no_fit": "There is no reliable fit to stand for the true stock. {reason}",
    "score": "{value} ± {error}",
    "procedure": "Procedure",
    "risk": "Risk (%)",
    "yield": "Yield / MSY",
    "catch": "Catch",
    "variation": "Variation (%)",
    "closed": "Closed (%)",
    "no_answer": "No answer (%)",
    "part_of_scores": "Risk and yield",
    "part_of_years": "The stock and the catch, year by year",
    "about_years": "Each line is the median of the runs, and each band holds 90% of them. The thin lines are three "
    "single runs, which have the same noise under every procedure. The dashed lines mark the level at MSY, "
    "and the limit of 0.3 times that.",
    "risk_against_yield": "Risk against yield, with one standard error",
    "accepted_risk": "Accepted risk",
    "stock_under": "{procedure}: the stock",
    "catch_under": "{procedure}: the catch",
    "stock_axis": "Stock / its level at MSY",
}
