import math
import os
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace

import pandas as pd
import pytest

import surplusfit as sf
from surplusfit.batch.workers import run_all
from tests import stocks


@pytest.fixture(scope="module")
def histories():
    found = {f"stock {seed}": stocks.contrasted(observation_error=0.08, seed=seed) for seed in range(3)}
    return found | {"catches": stocks.history([5, 6, 7]), "flat": stocks.history(range(1, 13), index=[1] * 12)}


@pytest.fixture(scope="module")
def batch(histories):
    return sf.assess_many(histories, jobs=2, natural_mortality=0.2, replicates=100)


def test_each_stock_gets_the_row_of_its_own_assessment(batch, histories):
    table = batch.table.set_index("stock")
    alone = sf.assess(
        replace(histories["stock 1"], name="stock 1"), natural_mortality=0.2, replicates=100, state_space=False
    )
    assert table.outcome.tolist() == ["catch only", "unreliable", "assessed", "assessed", "assessed"]
    assert (table.msy["stock 1"], table.advice["stock 1"]) == (alone.reference_points.msy, alone.advice)
    assert math.isnan(table.b_over_b_msy["flat"])
    assert batch.result("stock 1") == alone.to_dict()


def test_results_do_not_depend_on_order_workers_or_executor(batch, histories):
    with ThreadPoolExecutor(1) as threads:
        other = sf.assess_many(
            dict(reversed(histories.items())), executor=threads, natural_mortality=0.2, replicates=100
        )
    pd.testing.assert_frame_equal(other.table, batch.table, check_exact=True)
    pd.testing.assert_frame_equal(other.comparison, batch.comparison, check_exact=True)


def test_the_comparison_is_the_median_over_stocks_of_each_stocks_median(batch):
    medians = []
    for stock in ("stock 0", "stock 1", "stock 2"):
        result = batch.result(stock)
        years = [row["year"] for row in result["headline"]["trajectory"] if 1 <= row["f_over_f_msy"] < 2]
        table = pd.DataFrame(result["cross_check"]["table"])
        medians.append(table[table.year.isin(years) & (table.estimator == "cadima")].ratio.median())
    row = batch.comparison.set_index(["estimator", "f_over_f_msy"]).loc[("cadima", "1 to 2")]
    assert (row.stocks, row.ratio) == (3, pytest.approx(sorted(medians)[1]))
    assert "the 3 stocks with a reliable fit" in batch.summary()


def test_a_stock_with_bad_settings_fails_alone(histories):
    settings = {"stock 0": {"resilience": "great"}, "stock 1": {"last_year": 2015, "priors": {"r": (0.2, 0.8)}}}
    table = sf.assess_many(histories, settings=settings, jobs=1, resilience="medium", replicates=50).table.set_index(
        "stock"
    )
    assert "resilience must be one of" in table.reason["stock 0"]
    assert (table.outcome["stock 1"], table.last_year["stock 1"]) == ("assessed", 2015)


def double_or_die(number):
    if number == 3:
        os._exit(1)
    return 2 * number


@pytest.mark.parametrize("own_pool", [False, True])
def test_a_worker_that_dies_loses_only_the_task_that_kills_it(own_pool):
    executor = ProcessPoolExecutor(2) if own_pool else None
    results = dict(run_all(double_or_die, range(8), executor, None if own_pool else 2))
    assert isinstance(results.pop(3), RuntimeError)
    assert results == {number: 2 * number for number in range(8) if number != 3}
