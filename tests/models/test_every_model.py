"""What must hold for all the models."""

import json
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import surplusfit as sf
from tests import stocks

INDEXED = [sf.EquilibriumModel, sf.ProcessErrorModel, sf.ObservationErrorModel, sf.StateSpaceModel]
CURVES = ["schaefer", "fox", "pella-tomlinson"]
VARIANTS = [
    *((model, {}) for model in (*INDEXED, sf.TotalMortalityModel, sf.BayesianModel)),
    (sf.ProcessErrorModel, {"estimator": "schnute"}),
    (sf.ProcessErrorModel, {"estimator": "clarke-yoshimoto-pooley"}),
    (sf.ObservationErrorModel, {"dynamics": "continuous"}),
]
WITHOUT_BIOMASS = {
    "hindcast",
    "project",
    "effort",
    "kobe_matrix",
    "rebuilding_limit",
    "cross_check",
    "kobe",
    "trajectory",
}
REFUSED = {
    "bayesian": set(),
    "observation": set(),
    "process": {"profile"},
    "state-space": {"profile"},
    "equilibrium": WITHOUT_BIOMASS | {"profile", "biological_production"},
    "total-mortality": WITHOUT_BIOMASS | {"profile"},
}
ANALYSES = {
    "bootstrap": lambda fit: sf.bootstrap(fit, 50),
    "profile": sf.profile,
    "retrospective": lambda fit: sf.retrospective(fit, 2),
    "hindcast": lambda fit: sf.hindcast(fit, 2),
    "diagnose": lambda fit: sf.diagnose(fit, peels=1, replicates=50),
    "project": lambda fit: sf.project(fit, rule="ices", replicates=50),
    "effort": lambda fit: sf.project(fit, effort=50, replicates=50),
    "kobe_matrix": lambda fit: sf.kobe_matrix(fit, replicates=50),
    "rebuilding_limit": lambda fit: sf.rebuilding_limit(fit, year=2025, replicates=50),
    "cross_check": lambda fit: sf.cross_check(fit, natural_mortality=0.2, replicates=50),
    "biological_production": lambda fit: fit.biological_production(natural_mortality=0.1),
}


@pytest.mark.parametrize("curve", CURVES)
@pytest.mark.parametrize(("model", "options"), VARIANTS)
def test_every_model_and_curve_goes_through_every_analysis_or_is_refused_with_a_reason(model, options, curve):
    f = 0.3 * np.sin(np.linspace(0.1, 2.9, 30))
    frame = stocks.contrasted(r=0.8, f=f, observation_error=0.01).to_frame().assign(total_mortality=f + 0.3)
    history = sf.History.from_frame(frame)
    only = "schaefer" if model is sf.TotalMortalityModel else "fox" if "clarke" in str(options) else curve
    if curve != only:
        with pytest.raises(sf.DataError, match="curve only"):
            model(history, curve=curve, **options)
        return
    fit, refused = model(history, curve=curve, **options).fit(), set()
    plots = {
        name: getattr(sf.plots, name) for name in ("index_fit", "residuals", "production_curve", "kobe", "trajectory")
    }
    for name, analysis in (ANALYSES | plots).items():
        try:
            result = analysis(fit)
        except sf.FitError as error:
            assert "Use " in str(error)
            refused.add(name)
        else:
            assert name in plots or (
                result.summary() and json.dumps(pickle.loads(pickle.dumps(result)).to_dict(), allow_nan=False)
            )
    assert refused == REFUSED[model.method]
    assert pickle.loads(pickle.dumps(fit)).to_dict() == fit.to_dict()


@pytest.mark.parametrize("model", INDEXED)
@settings(max_examples=6)
@given(
    catch_unit=st.floats(-6, 6),
    index_unit=st.floats(-6, 6),
    shift=st.integers(-1989, 5000),
    curve=st.sampled_from(CURVES[:2]),
)
def test_the_answer_does_not_depend_on_units_or_on_the_first_year(noisy, model, catch_unit, index_unit, shift, curve):
    frame = noisy.to_frame()
    frame = frame.assign(
        year=frame.year + shift, catch=frame.catch * 10**catch_unit, index=frame["index"] * 10**index_unit
    )
    one, other = (model(history, curve=curve).fit() for history in (noisy, sf.History.from_frame(frame)))
    assert other.reference_points.msy / 10**catch_unit == pytest.approx(one.reference_points.msy, rel=1e-5)
    assert list(other.trajectory.b_over_b_msy) == pytest.approx(
        list(one.trajectory.b_over_b_msy), rel=1e-5, nan_ok=True
    )
    assert other.reliable == one.reliable


def test_plain_residuals_priors_and_bounds_follow_the_units():
    frame = stocks.contrasted(q={"a": 1, "b": 2}, observation_error=0.1).to_frame()
    fits = []
    for unit in (1, 1000):
        history = sf.History.from_frame(frame.assign(catch=frame.catch * unit, index_b=frame.index_b / unit))
        options = {"priors": {"K": (1200 * unit, 3000 * unit)}, "bounds": {"msy": (unit, 500 * unit)}}
        fits.append(sf.ObservationErrorModel(history, residuals="plain", **options).fit())
    assert fits[1].params["K"] == pytest.approx(1000 * fits[0].params["K"], rel=1e-6)


@pytest.mark.parametrize("model", INDEXED)
@pytest.mark.parametrize(("shape", "curve"), [(2, "schaefer"), (1, "fox"), (1 + 1e-7, "fox"), (1 - 1e-7, "fox")])
def test_pella_tomlinson_contains_schaefer_and_fox(noisy, model, shape, curve):
    general, special = model(noisy, curve="pella-tomlinson", shape=shape).fit(), model(noisy, curve=curve).fit()
    assert general.reference_points.msy == pytest.approx(special.reference_points.msy, rel=1e-5)
    assert general.reference_points.effort_msy == pytest.approx(special.reference_points.effort_msy, rel=1e-5)


@pytest.mark.parametrize("curve", CURVES)
@pytest.mark.parametrize("model", INDEXED)
def test_hopeless_data_give_a_message_or_an_unreliable_fit(model, curve):
    for catch in (np.full(15, 50.0), np.linspace(10, 90, 15)):
        assert "index_varies" in stocks.failed(model(stocks.history(catch, index=np.full(15, 2.0)), curve=curve).fit())
    assert not model(stocks.history([5, 9, 14, 12, 11, 8], index=[9, 8.5, 7, 5, 4.4, 4.5]), curve=curve).fit().reliable
    with pytest.raises(sf.DataError, match="Too few years"):
        model(stocks.history([5, 9], index=[9, 8]), curve=curve).fit()
    with pytest.raises(sf.DataError, match="no effort, index or biomass"):
        model(stocks.history([5, 9, 4]), curve=curve)


@pytest.mark.long
@settings(max_examples=40)
@given(
    st.lists(
        st.tuples(st.sampled_from([0, 1e-3, 1, 2, 7, 1e4]), st.sampled_from([0, 1e-4, 1, 1.5, 3, 1e3])),
        min_size=1,
        max_size=14,
    )
)
def test_assess_never_crashes_on_erratic_data(rows):
    catch, index = np.array([(1, 1), *rows], dtype=float).T
    short_runs = {"replicates": 30, "model_options": {"draws": 50}}
    history = stocks.history(catch, index=index)
    result = sf.assess(history, natural_mortality=0.3, state_space=len(rows) % 3 == 0, **short_runs)
    assert json.dumps(result.to_dict(), allow_nan=False)
    assert result.reliable or (result.status is None and result.problems and result.next_steps)


def test_a_fit_cannot_be_changed_through_its_tables(good_fit):
    params = good_fit.params
    params["r"] = -1
    assert good_fit.params["r"] > 0
    with pytest.raises(AttributeError):
        good_fit.objective = 0
