"""A closed-loop test of the advice."""

from ..entries import Entry

ENTRIES: dict[str, str | Entry] = {
    "title": "Closed-loop test: {stock}",
    "best": "Of the procedures whose risk is at most {accepted:percent}, {procedure} has the highest yield: "
    "{share:percent} of MSY, at a risk of {risk}.",
    "none_is_safe": "No procedure has a risk of at most {accepted:percent}. The lowest is that of {procedure}: {risk}.",
    "only_truth": "No procedure was tested but knowing the truth, which no one can follow.",
    "may_be_chance": "With so few runs, this choice may be due to chance ({option.runs}).",
    "truth_is_unsafe": "Even knowing the truth has a higher risk than that, so the stock itself is the cause.",
    "design": Entry(
        "Each procedure managed {runs} simulated stocks for {years} years, with advice every year.",
        "Each procedure managed {runs} simulated stocks for {years} years, with advice every {count} years.",
    ),
    "production": "Each stock is one draw of the fit ({fit}). That favours the procedures that assume the same model, "
    "so try {option.operating_model:age-structured} too.",
    "age_structured": "Each stock has ages, and starts in the state of one draw of the fit ({fit}).",
    "stresses": "The stresses were {stresses}.",
    "stress": "{name:option} at {value:g}",
    "meanings": "Risk is the share of the last {years} years with the stock below {limit:g} of its level at MSY. Yield "
    "is the mean catch over the true MSY. Variation is the mean yearly change in the catch. Where a procedure has no "
    "answer, its last advice stands. Each ± is one standard error.",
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
    "single runs, which have the same noise under every procedure.",
    "risk_against_yield": "Risk against yield, with one standard error",
    "accepted_risk": "Accepted risk",
    "stock_under": "{procedure}: the stock",
    "catch_under": "{procedure}: the catch",
    "stock_axis": "Over its level at MSY",
}
