"""Each model takes what it can of timed and missing data, and says what it left out."""

from dataclasses import replace

import numpy as np
import pytest

import surplusfit as sf
from surplusfit.analysis.retrospective import Peeler
from tests import stocks
from tests.command import run

TIMED = [sf.StateSpaceModel, sf.BayesianModel]
YEARLY = [sf.ObservationErrorModel, sf.ProcessErrorModel, sf.EquilibriumModel]


def without_catches(history, years):
    frame = history.to_frame()
    return sf.History.from_frame(frame.assign(catch=frame.catch.mask(frame.year.isin(years))))


@pytest.mark.parametrize("model", TIMED)
def test_unknown_catches_are_estimated(noisy, model):
    fit = model(without_catches(noisy, [1990, 1991, 2000, 2001])).fit()
    unknown = fit.trajectory.loc[[2000, 2001]]
    assert (fit.history.years[0], "catches_known" in stocks.failed(fit)) == (1990, True)
    assert np.all((unknown.fitted_catch_lower < noisy.catch[10:12]) & (noisy.catch[10:12] < unknown.fitted_catch_upper))
    assert list(unknown.catch) == pytest.approx(noisy.catch[10:12], rel=0.2)
    assert fit.reference_points.msy == pytest.approx(100, rel=0.12)


@pytest.mark.parametrize("model", YEARLY)
def test_the_others_take_the_longest_span_and_say_so(noisy, model):
    fit = model(without_catches(noisy, [1994, 2019])).fit()
    assert fit.params.equals(model(noisy.between(1995, 2018)).fit().params)
    assert "leaves out 1990 to 1994" in fit.summary()
    assert "of index in 2019" in " ".join(fit.summary().split())


def test_a_fit_that_stops_early_gives_no_advice_and_does_not_stand_beside_the_headline(noisy):
    history = without_catches(noisy, [2015])
    assert "ends in 2014" in sf.catch_scenarios(sf.ObservationErrorModel(history).fit(), replicates=50).withheld
    result = sf.assess(history, state_space=False, natural_mortality=0.2, depletion_change=0.3)
    assert (result.status.year, result.best_fit) == (2019, None)
    assert any("1990 to 2014" in note for note in result.notes)


@pytest.mark.parametrize("model", TIMED)
@pytest.mark.parametrize(("timing", "status_year"), [(0.0, 2018), (0.5, 2019)])
def test_a_survey_after_the_last_catch_counts_and_peels_keep_its_lag(noisy, model, timing, status_year):
    def fitted(fall):
        values = noisy.indices[0].values * np.append(np.ones(29), fall)
        return model(without_catches(stocks.history(noisy.catch, index=values), [2029]).with_timing(timing)).fit()

    steady, fallen = fitted(1), fitted(0.3)
    assert fallen.status.b_over_b_msy < 0.9 * steady.status.b_over_b_msy
    assert fallen.status.year == status_year + 10
    peel = Peeler(steady).peel(3)
    catch = peel.model.history.catch
    assert peel.model.history.years[~np.isnan(catch)][-1] == 2025
    assert peel.residuals.query("series == 'index'").year.max() == 2026


def crept(rate):
    frame = stocks.contrasted(q={"survey": 1, "cpue": 0.01}, observation_error=0.03).to_frame()
    return sf.History.from_frame(frame.assign(index_cpue=frame.index_cpue * (1 + rate) ** np.arange(30)))


def test_a_creep_of_two_per_cent_is_found_against_the_survey():
    check = sf.ObservationErrorModel(crept(0.02)).fit().checks.set_index("name").loc["catch_rate_drift"]
    assert (check.passed, check.value) == (False, pytest.approx(0.02, abs=0.002))
    for history, creep in ((crept(0), None), (crept(0.02), 0.02), (crept(0.02), {"cpue": 0.02})):
        assert "catch_rate_drift" not in stocks.failed(
            sf.ObservationErrorModel(history, catchability_creep=creep).fit()
        )


@pytest.mark.parametrize("model", [*TIMED, *YEARLY])
def test_a_given_creep_restores_the_fit_of_the_stock_without_it(noisy, model):
    effort = noisy.catch / noisy.indices[0].values
    plain = model(stocks.history(noisy.catch, effort=effort)).fit()
    history = stocks.history(noisy.catch, effort=effort / 1.02 ** np.arange(30))
    fit = model(history, catchability_creep=0.02).fit()
    assert fit.reference_points.msy == pytest.approx(plain.reference_points.msy, rel=0.02)
    assert fit.reference_points.effort_msy == pytest.approx(plain.reference_points.effort_msy / 1.02**29, rel=0.03)
    assert model(history).fit().reference_points.effort_msy > 1.1 * fit.reference_points.effort_msy


def test_peels_and_forecasts_of_a_crept_index_are_those_without_the_creep(noisy):
    (index,) = noisy.indices
    history = replace(noisy, indices=(replace(index, values=index.values * 1.02 ** np.arange(30)),))
    fit, plain = sf.ObservationErrorModel(history, catchability_creep=0.02).fit(), sf.ObservationErrorModel(noisy).fit()
    assert sf.hindcast(fit).mase == pytest.approx(sf.hindcast(plain).mase, rel=1e-3)


@pytest.mark.parametrize(("creep", "message"), [(2, "such as 0.02"), ({"other": 0.01}, "cannot name other")])
def test_a_wrong_creep_is_refused(noisy, creep, message):
    with pytest.raises(sf.DataError, match=message):
        sf.ObservationErrorModel(noisy, catchability_creep=creep)


def test_dcac_refuses_an_unknown_catch(tmp_path):
    (tmp_path / "stock.csv").write_text("year,catch\n2000,5\n2001,\n2002,6\n")
    result = run("dcac", tmp_path / "stock.csv", "--natural-mortality", 0.1, "--depletion-change", 0.3)
    assert (result.exit_code, "2001 is unknown" in result.stderr) == (2, True)


def test_a_survey_in_the_year_after_the_last_catch_gives_the_biomass_that_the_catch_left(tmp_path):
    true_biomass = stocks.contrasted(q=1).indices[0].values[-1]
    frame = stocks.contrasted(q=1, observation_error=0.03).to_frame()
    frame.assign(catch=frame.catch.mask(frame.year == 2019)).to_csv(tmp_path / "a.csv", index=False)
    status = sf.StateSpaceModel(sf.read_history(tmp_path / "a.csv")).fit().status
    assert (status.year, status.b_over_b_msy) == (2018, pytest.approx(true_biomass / (stocks.K / 2), rel=0.05))


def test_a_survey_with_dates_in_its_own_file_is_fitted_at_its_time_of_year(tmp_path):
    frame = stocks.contrasted(timing=0.75).to_frame()
    frame[["year", "catch"]].to_csv(tmp_path / "catch.csv", index=False)
    frame.assign(date=frame.year.astype(str) + "-10-01")[["date", "index"]].to_csv(tmp_path / "survey.csv", index=False)
    fit = sf.ObservationErrorModel(sf.read_history(tmp_path / "catch.csv", index_file=tmp_path / "survey.csv")).fit()
    assert [fit.params["r"], fit.params["K"]] == pytest.approx([stocks.R, stocks.K], rel=0.002)
