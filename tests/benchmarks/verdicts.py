"""Every European stock under every method, searched for verdicts that no analyst could defend."""

import math
import re
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

import surplusfit as sf
from surplusfit._formatting import significant
from surplusfit.messages.phrases import probability_words
from surplusfit.models.registry import methods
from tests import reference
from tests.benchmarks.measure import report

FAULTS = (
    "Zero advice above the limit",
    "Advice above what the stock holds",
    "Overfishing with zero catch",
    "A NaN printed, or turned into a number",
    "A sentence that contradicts its table",
    "Advice above every past catch with no caution",
    "Advice from an open interval",
    "An Fmsy above 2.5 in a headline",
)


def faults_of(result):
    text, status, advice, history = " ".join(result.summary().split()), result.status, result.advice, result.history
    zero, too_much, closed, nan, contradiction, untried, unbounded, absurd = FAULTS
    if re.search(r"\bnan\b", text, re.IGNORECASE):
        yield nan
    if history.catch[-1] == 0 and any(fit.status.overfishing for fit in result.fits):
        yield closed
    if status is None:
        return
    if result.reference_points.f_msy > 2.5:
        yield absurd
    own = result.verdict.partition("(end of")[0]  # what follows is about the least-squares fit
    overfished, overfishing = own.startswith("Overfished"), "overfishing is occurring" in own
    if result.evidence == "weak" and result.headline.posterior is not None:
        # The status is given as probabilities, which must lie on the side of the medians.
        drawn = result.headline.posterior
        chances = (drawn.b_over_b_msy < 0.5).mean(), (drawn.f_over_f_msy > 1).mean()
        overfished, overfishing = (share > 0.5 for share in chances)
        expected = "is {}, and the probability of overfishing is {}".format(*map(probability_words, chances))
        if expected not in result.verdict:
            yield contradiction
    if (overfished, overfishing) != (status.b_over_b_msy < 0.5, status.f_over_f_msy > 1):
        yield contradiction
    if ("Advice for" in text, "No catch advice" in text) != (advice is not None, advice is None):
        yield contradiction
    if advice is None:
        return
    first, row = result.projection.table.iloc[0], result.catch_scenarios.advised_row
    if advice == 0 and status.b_over_b_msy >= 0.3:
        yield zero
    if advice > status.biomass:
        yield too_much
    table = result.projection.table
    if table.isna().any().any() or ((table.catch_upper == 0) & (table.f > 0) & (table.biomass > 0)).any():
        yield nan
    agree = [math.isclose(advice, row["catch"]), math.isclose(advice, first.catch, rel_tol=1e-6)]
    if advice:
        agree.append(math.isclose(row["p_overfishing"], 1 - first.p_f_below_f_msy, abs_tol=1e-9))
        agree.append(
            f"at most {significant(advice)}" in text and f"Fmsy is {probability_words(row['p_overfishing'])}," in text
        )
    agree.append(("above MSY" in text) == (advice > result.reference_points.msy))
    if not all(agree):
        yield contradiction
    if advice > result.headline.history.catch.max() and "highest catch in the years used" not in text:
        yield untried
    if any(limit.startswith(("msy_", "f_over_f_msy_")) for limit in result.uncertainty.set_by_bounds):
        yield unbounded


def swept(name):
    counts, history = Counter(), reference.european_stocks()[name]
    for method in methods():
        try:
            result = sf.assess(history, method=method, state_space=False, natural_mortality=0.2)
        except sf.DataError:
            continue  # the stock has no data for this method
        counts.update({(method, "runs"): 1, (method, "status"): bool(result.status)})
        counts[method, "advice"] += result.advice is not None
        for fault in set(faults_of(result)):
            counts[fault] += 1
            print(f"    {name}, {method}: {fault}", flush=True)
    return counts


def main():
    with ProcessPoolExecutor() as pool:
        counts = sum(pool.map(swept, reference.european_stocks()), Counter())
    for method in methods():
        print(f"{method}: " + ", ".join(f"{counts[method, what]} {what}" for what in ("runs", "status", "advice")))
    for fault in FAULTS:
        report(fault, counts[fault], most=0)
