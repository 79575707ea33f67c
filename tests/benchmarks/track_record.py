"""Each estimator's MSY against that of a full assessment. With --write, into the package and the manual."""

import json
import re
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd

import surplusfit as sf
from surplusfit import datapoor as dp
from surplusfit.analysis import track_record
from surplusfit.assessment.options import ModelChoice
from surplusfit.assessment.selection import base_case_only
from surplusfit.assessment.settings import Settings
from surplusfit.report.text.analyses import record_cells
from surplusfit.report.text.yields import method_name
from surplusfit.resilience import RESILIENCE, resilience_class
from tests import assessed, reference
from tests.benchmarks.assessed import answer, lines_by_stock

MANUAL = Path(__file__).parents[2] / "docs/explanation/validation.md"
ESTIMATORS = ["gulland", "cadima", "garcia-schaefer", "garcia-fox", "dcac", "catch-msy", "db-sra"]
ESTIMATORS += ["equilibrium", "process", "observation", "bayesian"]
MSY, B_MSY = (assessed.QUANTITIES.index(name) for name in ("msy", "b_msy"))
LEVELS = (track_record.ANY_LEVEL, *track_record.LEVELS)


def fitted_msy(fit):
    return fit.reference_points.msy if fit and fit.reliable else np.nan


def base_case_msy(stock, lines, options):
    """Under the priors that were learnt without the stock's species."""
    (_, medians, _), *_ = answer(stock.history, lines, options)
    return medians[MSY]


def estimates(stock, series, lines):
    """By estimator: its MSY, NaN where it has none, and nothing where the stock lacks its inputs."""
    history = stock.history
    runs = {
        "catch-msy": lambda: dp.catch_msy(catches=history.catch, resilience=stock.resilience, draws=10_000).msy,
        "equilibrium": lambda: fitted_msy(sf.EquilibriumModel(history).fit()),
        "process": lambda: fitted_msy(sf.ProcessErrorModel(history).fit()),
        "observation": lambda: fitted_msy(
            base_case_only(history, ModelChoice.of(Settings(method="observation")), lambda _: None)[0]
        ),
    }
    runs["bayesian"] = lambda: base_case_msy(stock, lines, {})
    if stock.resilience:
        natural = np.sqrt(np.prod(RESILIENCE[resilience_class(stock.resilience)])) / 2
        runs["db-sra"] = lambda: dp.db_sra(catches=history.catch, resilience=stock.resilience, draws=1000).msy
        runs |= on_assessed_biomass(history, series.dropna(subset=["biomass", "b_over_b_msy"]), natural)
    return answers_of(runs)


def answers_of(runs):
    found = dict.fromkeys(runs, np.nan)
    for name, run in runs.items():
        with suppress(sf.SurplusfitError), warnings.catch_warnings():
            warnings.simplefilter("ignore", sf.SurplusfitWarning)
            found[name] = float(run())
    return found


def on_assessed_biomass(history, series, natural):
    series = series[series.year.isin(history.years)]
    catches = history.catch[series.year.to_numpy() - history.years[0]]
    # Some assessments give their biomass in another unit than the catch's.
    if len(series) < 10 or not 0.005 < np.median(catches / series.biomass) < 1:
        return {}
    first, last = series.iloc[0], series.iloc[-1]
    year, unfished = {"biomass": last.biomass, "catch": catches[-1]}, last.biomass / last.b_over_b_msy / 0.4
    fall = float(np.clip((first.biomass - last.biomass) / unfished, -1, 1))
    return {
        "gulland": lambda: dp.gulland(virgin_biomass=unfished, natural_mortality=natural),
        "cadima": lambda: dp.cadima(**year, natural_mortality=natural),
        "garcia-schaefer": lambda: dp.garcia(**year, f_msy=natural),
        "garcia-fox": lambda: dp.garcia(**year, f_msy=natural, curve="fox"),
        "dcac": lambda: dp.dcac(catches=catches, natural_mortality=natural, depletion_change=fall),
    }


def records():
    series = pd.read_csv(Path(reference.FOLDER) / "assessed-stocks" / "assessed_series.csv").groupby("stock")
    pairs = zip(assessed.with_simulated_indices(), lines_by_stock(), strict=False)
    stocks, lines = zip(*((stock, own) for stock, own in pairs if stock.truth[MSY] > 0), strict=True)
    with ProcessPoolExecutor() as pool:
        found = list(pool.map(estimates, stocks, [series.get_group(stock.history.name) for stock in stocks], lines))
    for name in ESTIMATORS:
        for level in LEVELS:
            ratios = np.array(
                [
                    own[name] / stock.truth[2]
                    for stock, own in zip(stocks, found, strict=True)
                    if name in own and level in (track_record.ANY_LEVEL, track_record.level_of(stock.truth[1]))
                ]
            )
            yield {"estimator": name, "f_over_f_msy": level, **record_of(ratios)}


def record_of(ratios):
    answered = ratios[ratios > 0]
    limits = dict(zip(("ratio", "lower", "upper"), np.quantile(answered, [0.5, 0.1, 0.9]), strict=True))
    shares = {"too_high": np.mean(answered > track_record.TOO_HIGH), "answered": len(answered) / len(ratios)}
    return {"stocks": len(answered), **{key: float(f"{value:.3g}") for key, value in (limits | shares).items()}}


def with_real_mortality(stock, lines, survey_error):
    """By row of the second table, its MSY. The survey is the assessed biomass times a simulated error."""
    natural, catch = stock.natural_mortality, stock.history.catch
    year = {"biomass": assessed.last_biomass(stock) * survey_error, "catch": catch[-1]}
    runs = {
        "Gulland": lambda: dp.gulland(
            virgin_biomass=stock.truth[B_MSY] / 0.4 * survey_error, natural_mortality=natural
        ),
        "Cadima": lambda: dp.cadima(**year, natural_mortality=natural),
        "Garcia, Schaefer": lambda: dp.garcia(**year, f_msy=natural),
        "Garcia, Fox": lambda: dp.garcia(**year, f_msy=natural, curve="fox"),
        "Catch-MSY": lambda: dp.catch_msy(catches=catch, natural_mortality=natural, draws=10_000).msy,
        "DB-SRA": lambda: dp.db_sra(catches=catch, natural_mortality=natural, draws=1000).msy,
        "The base case, from catches and index": lambda: base_case_msy(stock, lines, {}),
        "The same, with M and the survey": lambda: base_case_msy(
            stock, lines, {"natural_mortality": natural, "survey_biomass": year["biomass"]}
        ),
    }
    return {name: msy / stock.truth[MSY] for name, msy in answers_of(runs).items()}


def table_with_real_mortality():
    pairs = zip(assessed.real_stocks(), lines_by_stock(), strict=True)
    usable = [(stock, own) for stock, own in pairs if stock.natural_mortality and np.isfinite(stock.truth[1:]).all()]
    errors = np.random.default_rng(0).lognormal(0, 0.35, len(usable))
    with ProcessPoolExecutor() as pool:
        found = list(pool.map(with_real_mortality, *zip(*usable, strict=True), errors))
    lines = ["| With the agency's M | Answers | All |", "|---|---|---|"]
    for name in found[0]:
        record = record_of(np.array([own[name] for own in found]))
        lines.append(f"| {name} | {record['answered']:.0%} | {cell(record)} |")
    return "\n".join(lines)


def cell(record):
    return "{Past performance}, {Too high}".format(**record_cells(record)) + f" of {record['stocks']}"


def as_table(rows):
    lines = [
        f"| Estimator | Answers | All | {' | '.join(f'F/Fmsy {level}' for level in LEVELS[1:])} |",
        "|---" * 6 + "|",
    ]
    for name in ESTIMATORS:
        own = [row for row in rows if row["estimator"] == name]
        cells = map(cell, own)
        lines.append(f"| {method_name(name)} | {own[0]['answered']:.0%} | {' | '.join(cells)} |")
    return "\n".join(lines)


def main(write=False):
    rows = list(records())
    tables = as_table(rows), table_with_real_mortality()
    print(*tables, sep="\n\n")
    if write:
        lines = ",\n ".join(map(json.dumps, rows))
        Path(track_record.__file__).with_suffix(".json").write_text(f"[\n {lines}\n]\n")
        text = MANUAL.read_text()
        for table in tables:
            headings = table.partition("\n")[0]
            text = re.sub(rf"{re.escape(headings)}.*?\n\n", f"{table}\n\n", text, flags=re.DOTALL)
        MANUAL.write_text(text)


if __name__ == "__main__":
    main("--write" in sys.argv)
