"""What a user of pandas, lmfit, statsmodels or a notebook tries first."""

import io

import arviz
import lmfit
import numpy as np
import pytest
from matplotlib.figure import Figure

import surplusfit as sf
from surplusfit._formatting import significant
from tests import stocks
from tests.command import run_json

QUICK = {"state_space": False, "replicates": 20}


def test_a_path_a_frame_an_open_file_or_a_bundled_name_stands_for_a_history(shrimp, tmp_path):
    path = tmp_path / "shrimp.csv"
    shrimp.to_frame().to_csv(path, index=False)
    expected = sf.EquilibriumModel(shrimp).fit().reference_points.msy
    for given in (path, str(path), shrimp.to_frame(), shrimp.to_frame().set_index("year"), "arabian_shrimp"):
        assert sf.assess(given, method="equilibrium", **QUICK).reference_points.msy == pytest.approx(expected)
        for model in (sf.BayesianModel, sf.ObservationErrorModel, sf.StateSpaceModel, sf.ProcessErrorModel):
            assert model(given).history.catch.tolist() == shrimp.catch.tolist()
    assert len(sf.EquilibriumModel(io.StringIO(path.read_text())).history) == len(shrimp)
    for many in (tmp_path, [path], {"shrimp": shrimp.to_frame()}):
        assert sf.assess_many(many, method="equilibrium", jobs=1, replicates=20).table.msy.iloc[0] == pytest.approx(
            expected
        )
    with pytest.raises(sf.DataError, match="no file hake"):
        sf.assess("hake.csv")
    with pytest.raises(sf.DataError, match="not a list"):
        sf.ObservationErrorModel([1, 2])


def test_keywords_in_any_case_and_methods_by_their_printed_names(shrimp):
    model = sf.ObservationErrorModel(shrimp, curve="Fox", residuals="Plain", convention="ICES")
    assert (model.curve, model.residuals, model.convention) == ("fox", "plain", "ices")
    assert sf.BayesianModel(shrimp, preset="JABBA", curve="Pella Tomlinson").curve == "pella-tomlinson"
    assert sf.ProcessErrorModel(shrimp, estimator="Clarke-Yoshimoto-Pooley").curve == "fox"
    result = sf.assess(shrimp, method="Observation-error", curve="Fox", rule="ICES", **QUICK)
    assert [result.settings[name] for name in ("method", "curve", "rule")] == ["observation", "fox", "ices"]
    assert run_json("fit", "rose_shrimp", "--method", "process-error")["method"] == "process"
    one_year = {"biomass": 100, "catch": 10, "f_msy": 0.2}
    assert sf.datapoor.garcia(curve="Fox", **one_year) == pytest.approx(20 * np.exp(-0.5))


def test_the_status_and_the_reference_points_print_as_tables(good_fit):
    for values, name in ((good_fit.status, "b_over_b_msy"), (good_fit.reference_points, "msy")):
        line = next(line for line in repr(values).splitlines() if f" {name} " in line)
        assert line.split()[-1] == significant(getattr(values, name))
        assert values.to_dict()[name] == getattr(values, name)
        assert "<table>" in values._repr_html_()


def test_a_printed_fit_has_the_intervals_of_its_bootstrap(good_fit):
    table, lines = sf.bootstrap(good_fit).table, [" ".join(line.split()) for line in str(good_fit).splitlines()]
    for label, name in (("MSY", "msy"), ("Bmsy", "b_msy"), ("Fmsy", "f_msy"), ("F/Fmsy", "f_over_f_msy")):
        estimate, lower, upper = map(significant, table.loc[name, ["estimate", "lower", "upper"]])
        assert any(line.startswith(f"{label} {estimate} {lower} to {upper}") for line in lines)


def test_a_plot_finds_its_subject_in_an_assessment_or_says_that_there_is_none(assessment):
    for name in ("kobe", "trajectory", "index_fit", "catches", "cross_check", "retrospective", "projection", "trace"):
        assert getattr(sf.plots, name)(assessment).has_data()
    drawn, expected = (sf.plots.kobe(result=given).lines for given in (assessment, assessment.uncertainty))
    assert [line.get_xydata().tolist() for line in drawn] == [line.get_xydata().tolist() for line in expected]
    with pytest.raises(sf.DataError, match="draws a Sensitivity, and this assessment has none"):
        sf.plots.sensitivity(assessment)
    with pytest.raises(sf.DataError, match="draws a Fit, and got a History"):
        sf.plots.residuals(assessment.history)


def test_one_figure_of_each_kind_of_fit_and_assessment(assessment, shrimp):
    constant = stocks.history(range(5, 20), index=np.ones(15))
    panels = {
        assessment: 4,
        assessment.best_fit: 4,
        sf.EquilibriumModel(shrimp).fit(): 2,
        sf.ProcessErrorModel(constant).fit(): 1,
        sf.assess("widow_rockfish"): 2,
    }
    for result, count in panels.items():
        figure = result.plot()
        assert (isinstance(figure, Figure), len(figure.axes)) == (True, count)
    assert figure._repr_png_().startswith(b"\x89PNG")
    shown = assessment._repr_html_()
    assert shown.index("Verdict") < shown.index('src="data:image/png') < shown.index("<details>")


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"curve": "fox", "residuals": "plain", "initial_depletion": 1},
        {"weights": "estimated", "priors": {"r": (0.5, 0.9)}},
        {"fixed": {"B0": 900}, "dynamics": "continuous"},
    ],
)
def test_lmfit_comes_to_the_same_optimum_from_another_start(options):
    model = sf.ObservationErrorModel(stocks.contrasted(q={"a b": 1e-6, "a-b": 2}, observation_error=0.1), **options)
    fit, minimizer = model.fit(), model.to_lmfit()
    minimizer.params["K"].value *= 1.1
    result = minimizer.minimize()
    for name in ("r", "K", "B0", "msy", "b_msy"):
        assert result.params[name].value == pytest.approx(fit.values[name], rel=1e-3)
    assert result.params["q_a_b"].value == pytest.approx(fit.params["q_a b"], rel=1e-3)
    if "priors" not in options:
        assert result.chisqr == pytest.approx(fit.objective, rel=1e-6)
        # lmfit divides the sum of squares by the degrees of freedom, and the fit by the number of values.
        by_freedom = fit.standard_errors["r"] * np.sqrt(result.ndata / result.nfree)
        assert result.params["r"].stderr == pytest.approx(by_freedom, rel=0.02)
    assert "msy" in lmfit.fit_report(result)


def test_a_constraint_in_lmfit_gives_what_the_same_fixed_value_does(noisy):
    minimizer = sf.ObservationErrorModel(noisy).to_lmfit()
    minimizer.params["r"].set(value=0.45, vary=False)
    expected = sf.ObservationErrorModel(noisy, fixed={"r": 0.45}).fit()
    assert minimizer.minimize().params["K"].value == pytest.approx(expected.params["K"], rel=1e-3)
    minimizer.params["K"].value = 20  # such a stock cannot yield the catches
    assert np.isfinite(minimizer.userfcn(minimizer.params)).all()


@pytest.mark.parametrize(("name", "share"), [("r", 0.85), ("r", 0.5), ("K", 0.8)])
def test_lmfit_finds_its_way_from_a_stock_that_cannot_yield_the_catches(name, share):
    model = sf.ObservationErrorModel("bluefish_simulated")
    minimizer, value = model.to_lmfit(), share * model.fit().params[name]
    minimizer.params[name].set(value=value, vary=False)
    expected = sf.ObservationErrorModel(model.history, fixed={name: value}).fit()
    assert minimizer.minimize().params["msy"].value == pytest.approx(expected.reference_points.msy, rel=1e-4)


def test_the_errors_and_intervals_of_lmfit_agree_with_our_own():
    model = sf.ObservationErrorModel("bluefish_simulated")
    fit, minimizer = model.fit(), model.to_lmfit()
    result, profile = minimizer.minimize(), sf.profile(fit, "R")
    by_freedom = fit.standard_errors["r"] * np.sqrt(result.ndata / result.nfree)
    assert result.params["r"].stderr == pytest.approx(by_freedom, rel=0.02)
    lower, _, upper = lmfit.conf_interval(minimizer, result, p_names=["r"], sigmas=[0.95])["r"]
    assert (lower[1], upper[1]) == pytest.approx((profile.lower, profile.upper), rel=0.01)


def test_lmfit_never_reports_a_success_that_is_none():
    model = sf.ObservationErrorModel("bluefish_simulated")
    minimizer = model.to_lmfit()
    minimizer.params["f_msy"].set(value=0.35, vary=False)
    with pytest.raises(sf.DataError, match="f_msy is calculated from r, K and m"):
        minimizer.minimize()
    minimizer.params["r"].expr = "f_msy * m"
    assert minimizer.minimize().params["r"].value == pytest.approx(0.7)

    minimizer = model.to_lmfit()
    minimizer.params["K"].set(value=1e5, vary=False)
    with pytest.warns(RuntimeWarning, match="could not have yielded"):
        assert not minimizer.minimize().success


@pytest.mark.parametrize("analysis", ["bootstrap", "project", "diagnose", "evaluate", "sensitivity", "kobe_matrix"])
def test_an_analysis_says_what_to_give_it_in_place_of_a_model_or_an_assessment(analysis, shrimp):
    model = sf.ObservationErrorModel(shrimp)
    for given, remedy in [(model, r"fit\(\) first"), (sf.assess(model, **QUICK), "headline"), (3, "got an int")]:
        with pytest.raises(sf.DataError, match=remedy):
            getattr(sf, analysis)(given)


def test_a_stock_that_cannot_be_read_does_not_stop_the_others():
    batch = sf.assess_many(["arabian_shrimp", "missing.csv", 3], method="equilibrium")
    reasons = {row["stock"]: row["reason"] for row in batch.rows}
    assert list(reasons)[1:] == ["missing.csv", "stock 3"]
    assert "There is no file" in reasons["missing.csv"]
    assert len(sf.assess_many("arabian_shrimp", method="equilibrium").table) == 1


def test_the_values_of_an_unreliable_fit_warn_when_printed_alone(good_fit):
    fit = sf.ObservationErrorModel("iberian_sardine", curve="fox").fit()
    assert "UNRELIABLE" in str(fit.status)
    assert "UNRELIABLE" in str(fit.reference_points)
    assert "UNRELIABLE" not in str(good_fit.status)


def test_a_trajectory_ends_at_the_status(good_fit):
    last_point = sf.plots.trajectory(good_fit, quantity="Biomass").lines[0].get_xydata()[-1]
    assert last_point.tolist() == pytest.approx([good_fit.status.year + 1, good_fit.status.biomass])


def test_a_regression_in_statsmodels_has_the_fits_coefficients_in_the_units_of_the_data(shrimp, good_fit):
    line = sf.EquilibriumModel(shrimp).fit().regression
    assert line.params.tolist() == pytest.approx(np.polyfit(shrimp.effort, shrimp.catch / shrimp.effort, 1)[::-1])
    assert "R-squared" in str(line.summary())
    for history in (shrimp, sf.load_dataset("iberian_sardine")):
        for options in ({}, {"curve": "fox"}, {"curve": "pella-tomlinson", "shape": 1.5}):
            fit = sf.EquilibriumModel(history, **options).fit()
            assert fit.regression.params.tolist() == pytest.approx(fit.params[["a", "b"]].tolist())
            for estimator in ("walters-hilborn", "schnute"):
                fit = sf.ProcessErrorModel(history, estimator=estimator, **options).fit()
                found = fit.regression.params.tolist()
                assert found == pytest.approx(fit.details["coefficients"][: len(found)])
    fit = sf.ProcessErrorModel(shrimp, estimator="clarke-yoshimoto-pooley").fit()
    assert fit.regression.params.tolist() == pytest.approx(fit.details["coefficients"])
    f = np.linspace(0.05, 0.5, 10)
    exact = stocks.history(1000 * f * (1 - f / 0.8), total_mortality=f + 0.2)
    assert sf.TotalMortalityModel(exact, natural_mortality=0.2).fit().regression.params.tolist() == pytest.approx(
        [1000, -1250]
    )
    assert good_fit.regression is sf.EquilibriumModel(shrimp, curve="pella-tomlinson").fit().regression is None


def test_arviz_gets_the_chains_in_their_order(assessment, good_fit):
    fit = assessment.headline
    found = fit.to_arviz().posterior
    assert found["msy"].sel(chain=2).values.tolist() == fit.posterior.query("chain == 2").msy.tolist()
    by_year = found["b_over_b_msy_by_year"].median(["chain", "draw"]).to_series()
    assert by_year.to_dict() == pytest.approx(fit.trajectory.b_over_b_msy.to_dict())
    assert arviz.summary(fit.to_arviz(), var_names=["msy", "r"]).r_hat.max() < 1.02
    with pytest.raises(sf.FitError, match="Only a Bayesian fit"):
        good_fit.to_arviz()


def test_a_level_acts_on_the_intervals_that_the_command_fit_prints():
    shown = run_json("fit", "bluefish_simulated", "--level", 0.8, "--seed", 5)["uncertainty"]
    expected = sf.bootstrap(sf.ObservationErrorModel("bluefish_simulated").fit(), level=0.8, seed=5)
    assert shown["table"] == expected.to_dict()["table"]


def test_the_figure_of_an_assessment_shows_a_base_case_that_has_no_status(shrimp):
    titles = [ax.get_title("left") for ax in sf.assess(shrimp, method="equilibrium", **QUICK).plot().axes]
    assert titles == [ax.get_title("left") for ax in sf.EquilibriumModel(shrimp).fit().plot().axes]
