"""Every procedure in a closed loop, on the benchmark set of age-structured stocks, and the time that a loop takes.

The constants of the precautionary rule were chosen on the runs of ``CHOOSING_SEED``. These scores are of other runs.
"""

import time
from functools import partial

import numpy as np

import surplusfit as sf
from surplusfit.evaluation.operating_models import VariedStocks
from surplusfit.evaluation.result import scores_by_run
from surplusfit.evaluation.settings import Design
from surplusfit.evaluation.sharing import Workers, gathered, shares_of
from surplusfit.evaluation.varied_stocks import PASTS, simulated_past
from tests.benchmarks.measure import peak_bytes, report, seconds
from tests.benchmarks.speed import unit_seconds

CHOOSING_SEED, SEED, RUNS, RUNS_OF_SLOW = 1, 2, 400, 120
INDEX, SURVEY, LENGTHS = VariedStocks(), VariedStocks(has_survey=True), VariedStocks(has_lengths=True)
# What the procedures have beside the catches and the index.
ROWS = {
    "nothing": (INDEX, ["truth", "default", "state-space", "least-squares", "rb", "constant"]),
    "mean lengths": (LENGTHS, ["rfb", "chr"]),
    "M and one survey": (SURVEY, ["default", "gulland", "cadima", "garcia", "dcac"]),
}


def scores(procedure, model, runs, seed):
    """By run. Each is NaN where the stock lacks the procedure's inputs."""
    shares = shares_of({procedure: procedure}, model, Design(runs=runs), seed)
    records = gathered(shares, Workers())[0][procedure]
    was_run = ~np.isnan(records[:, 0, 0])
    return {name: np.where(was_run, by_run, np.nan) for name, by_run in scores_by_run(records).items()}


def by_past(by_run):
    return np.nanmean(by_run.reshape(-1, len(PASTS)), axis=0)


def table_row(procedure, data, found):
    runs = np.sum(~np.isnan(found["risk"]))
    mean, error = ({name: how(values) for name, values in found.items()} for how in (np.nanmean, np.nanstd))
    cells = [
        f"`{procedure}`",
        data,
        runs,
        f"{100 * mean['risk']:.1f} ± {100 * error['risk'] / runs**0.5:.1f}",
        ", ".join(f"{100 * risk:.0f}" for risk in by_past(found["risk"])),
        f"{mean['yield']:.2f} ± {error['yield'] / runs**0.5:.2f}",
        *(f"{100 * mean[name]:.0f}" for name in ("variation", "closed", "no_answer")),
    ]
    return f"| {' | '.join(map(str, cells))} |"


def procedures():
    of_default = {}
    for data, (model, names) in ROWS.items():
        for name in names:
            found = scores(name, model, RUNS_OF_SLOW if name == "state-space" else RUNS, SEED)
            print(table_row(name, data, found), flush=True)
            if name == "default":
                of_default[data] = found
    for data, most_risk, least_yield in (("nothing", 0.05, 0.75), ("M and one survey", 0.03, 0.78)):
        found = of_default[data]
        report(f"The default with {data}: risk", found["risk"].mean(), most=most_risk)
        report("Its highest risk for one past", by_past(found["risk"]).max(), most=0.1)
        report("Its yield", found["yield"].mean(), least=least_yield)


def times():
    fit = sf.BayesianModel(simulated_past("one way", np.random.default_rng(0)).history).fit()
    for model in ("production", "age-structured"):
        evaluate = partial(sf.evaluate, fit, operating_model=model, jobs=2)
        of_rule = partial(evaluate, procedures="rb", runs=1000)
        report(f"{model}: 1,000 runs of an index rule", seconds(of_rule, 2) / unit_seconds(), "units", 1000)
    start = time.perf_counter()
    sf.evaluate(fit, procedures="default", jobs=2)
    report("100 runs of the default", (time.perf_counter() - start) / unit_seconds(), "units", 15_000)
    few, many = (partial(sf.evaluate, fit, procedures="rb", runs=runs, jobs=1) for runs in (250, 2500))
    report("Ten times the runs: time", seconds(many, 1) / seconds(few, 2), "x", 12)
    report("Ten times the runs: more memory", (peak_bytes(many) - peak_bytes(few)) / 1e6, "MB")


def main():
    procedures()
    times()
