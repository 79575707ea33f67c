"""How often the fits succeed on the European stocks."""

import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

import surplusfit as sf
from tests import reference, stocks
from tests.benchmarks.measure import report, seconds
from tests.benchmarks.speed import unit_seconds

# With the severe checks, these make up the acceptance list.
ACCEPTANCE = {
    "residual_bias",
    "residual_autocorrelation",
    "residual_normality",
    "single_optimum",
    "retrospective_drift",
    "peels_inside_intervals",
}


def state_space_fit(name, curve):
    return sf.StateSpaceModel(reference.european_stocks()[name], curve=curve).fit()


def state_space(case):
    start = time.perf_counter()
    fit = state_space_fit(*case)
    taken, failed = time.perf_counter() - start, stocks.failed(fit)
    accepted = fit.reliable and not failed & ACCEPTANCE
    if accepted:
        table = sf.diagnose(fit, replicates=20).table
        accepted = not set(table.name[~table.passed]) & ACCEPTANCE
    converged = not failed & {"convergence", "finite_variances"}
    return converged, converged and "own_optimum" not in failed, fit.reliable, accepted, taken


def main():
    histories, answers = reference.european_stocks(), reference.answers("european_stocks")
    fits = {name: sf.ObservationErrorModel(histories[name], initial_depletion=1).fit() for name in answers}
    for interior, label in ((True, "interior"), (False, "at a bound or the edge")):
        names = [name for name in answers if answers[name]["interior"] == interior]
        report(
            f"Observation error, {len(names)} stocks {label}: as good",
            sum(fits[n].objective <= answers[n]["sum_of_squares"] * 1.0001 for n in names),
        )
        report("    reliable", sum(fits[name].reliable for name in names))

    names = [
        name for name, history in histories.items() if sum(np.sum(index.values > 0) for index in history.indices) >= 15
    ]
    state_space((names[0], "schaefer"))
    for curve in ("schaefer", "pella-tomlinson"):
        with ProcessPoolExecutor() as pool:
            converged, unaided, reliable, accepted, taken = np.array(
                list(pool.map(state_space, [(name, curve) for name in names]))
            ).T
        report(f"State space, {curve}, {len(names)} stocks: converged", 100 * converged.mean(), "%", least=95)
        report("    without stand-in priors", 100 * unaided.mean(), "%")
        report("    reliable", 100 * reliable.mean(), "%")
        report("    pass the whole acceptance list", 100 * accepted.mean(), "%")
        # The unit is timed on a quiet machine, so the slowest fits are timed again alone.
        slowest = max(seconds(partial(state_space_fit, names[at], curve), 3) for at in np.argsort(taken)[-8:])
        report("    the slowest fit", slowest / unit_seconds(), "units", 500)
