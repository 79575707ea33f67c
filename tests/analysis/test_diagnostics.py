import numpy as np
import pytest

import surplusfit as sf
from tests import stocks


def test_mohns_rho_matches_a_case_worked_by_hand():
    # An equilibrium line through (f, U) = (1, 10), (2, 8), (3, 6), (4, 5), (5, 3), (6, 3):
    # all six give a = 164/15, b = -51/35; five give 11.5 and -1.7; four give 11.5 and -1.7.
    effort = np.arange(1, 7)
    fit = sf.EquilibriumModel(stocks.history(effort * np.array([10, 8, 6, 5, 3, 3]), effort=effort)).fit()
    full, peel = (164 / 15) ** 2 / (4 * 51 / 35), 11.5**2 / (4 * 1.7)
    assert sf.retrospective(fit, 2).mohns_rho["msy"] == pytest.approx(peel / full - 1)


def test_peels_keep_the_lag_between_catch_and_index(noisy):
    frame = noisy.to_frame()
    frame.loc[28:, "index"] = np.nan
    fit, changes = sf.ObservationErrorModel(sf.History.from_frame(frame)).fit(), []
    for peel in (1, 2, 3):
        cut = frame.iloc[:-peel].copy()
        cut.loc[28 - peel :, "index"] = np.nan
        last = sf.ObservationErrorModel(sf.History.from_frame(cut)).fit().trajectory.iloc[-1]
        changes.append(last.b_over_b_msy / fit.trajectory.b_over_b_msy[2019 - peel] - 1)
    assert sf.retrospective(fit, 3).mohns_rho["b_over_b_msy"] == pytest.approx(np.mean(changes))


def test_a_failed_peel_stays_in_the_table(shrimp):
    result = sf.retrospective(sf.ObservationErrorModel(shrimp).fit(), 7)
    assert result.table.failed.tolist() == [False] * 5 + [True] * 2
    assert "Too few years" in result.table.note[7]


def test_an_index_may_vanish_from_a_peel():
    frame = stocks.contrasted(q={"old": 1, "new": 2}, observation_error=0.05).to_frame()
    frame.loc[:27, "index_new"] = np.nan
    fit = sf.ObservationErrorModel(sf.History.from_frame(frame), weights={"new": 2}, fixed={"q_old": 1}).fit()
    assert not sf.retrospective(fit, 3).table.failed.any()


@pytest.mark.parametrize(
    ("dynamics", "timing"), [("annual", None), ("annual", 0.5), ("continuous", "mean"), ("continuous", 0.3)]
)
def test_exact_data_are_foretold_exactly(dynamics, timing):
    fit = sf.ObservationErrorModel(stocks.contrasted(dynamics=dynamics, timing=timing), dynamics=dynamics).fit()
    assert sf.hindcast(fit, 2).mase < 1e-4


def test_mase_compares_with_last_years_index(good_fit):
    result, index = sf.hindcast(good_fit, 3), good_fit.history.indices[0].values
    peels = [sf.ObservationErrorModel(good_fit.history.between(last=year)).fit() for year in (2016, 2017, 2018)]
    foretold = np.array([peel.params["q"] * peel.status.biomass for peel in peels])
    assert result.mase == pytest.approx(
        np.abs(np.log(foretold / index[-3:])).sum() / np.abs(np.diff(np.log(index[-4:]))).sum()
    )


def test_the_tables_lie_behind_the_checks():
    frame = stocks.contrasted(q={"a": 1, "b": 1}, observation_error=0.05).to_frame()
    frame["index_b"] = frame.index_b**-0.2
    fit = sf.ObservationErrorModel(sf.History.from_frame(frame)).fit()
    result = sf.diagnose(fit, peels=2, replicates=50)
    assert result.table.name.tolist()[: len(fit.checks)] == fit.checks.name.tolist()
    assert "indices_agree" in stocks.failed(fit)
    assert result.index_agreement.correlation[0] == pytest.approx(np.log(frame.index_a).corr(np.log(frame.index_b)))
    assert result.contrast.highest_over_lowest[0] == pytest.approx(frame.index_a.max() / frame.index_a.min())
    assert (len(result.residual_tests), result.optima.excess[0]) == (6, 0)
