import json
import pickle

import numpy as np
import pytest

import surplusfit as sf
from tests import reference, stocks

QUICK = {"replicates": 100, "state_space": False}


def test_the_best_fit_is_the_reliable_observation_fit_with_the_lowest_aicc(assessment):
    sound = [fit for fit in assessment.fits if fit.model.method == "observation" and fit.reliable]
    assert assessment.best_fit is min(sound, key=lambda fit: fit.aicc)
    assert assessment.table.method.value_counts().to_dict() == {
        "process": 7,
        "observation": 6,
        "state-space": 3,
        "equilibrium": 3,
        "bayesian": 1,
    }
    assert assessment.reference_points.msy == pytest.approx(stocks.R * stocks.K / 4, rel=0.1)


def test_it_gives_intervals_checks_advice_and_a_cross_check_with_intervals(assessment):
    assert assessment.advice == assessment.projection.advice > 0
    assert "retrospective_drift" in set(assessment.diagnostics.table.name)
    assert {"ratio_lower", "ratio_upper"} <= set(assessment.cross_check.table)
    text = assessment.summary()
    assert text.index("Verdict") < text.index("side by side") < text.index("cross-check")


def test_it_can_be_pickled_shown_in_a_notebook_and_written_as_strict_json(assessment):
    data = assessment.to_dict()
    assert json.loads(json.dumps(data, allow_nan=False)) == pickle.loads(pickle.dumps(assessment)).to_dict()
    assert "<table>" in assessment._repr_html_()


def test_options_override_the_choice(noisy):
    result = sf.assess(noisy, curve="fox", initial_depletion=0.8, **QUICK)
    for chosen in (result.headline, result.best_fit):
        assert (chosen.model.curve, round(chosen.params["B0"] / chosen.params["K"], 4)) == ("fox", 0.8)
    equilibrium = sf.assess(noisy, method="equilibrium", **QUICK)
    assert (equilibrium.headline.model.method, equilibrium.status, equilibrium.advice) == ("equilibrium", None, None)
    assert sf.assess(noisy, method="state-space", curve="schaefer", **QUICK).headline.model.method == "state-space"


def test_a_configured_model_is_the_headline(noisy):
    model = sf.ObservationErrorModel(noisy, fixed={"r": 0.4})
    assert sf.assess(model, **QUICK).headline.model is model


def test_with_no_reliable_fit_there_is_no_status_and_it_says_what_to_try():
    rising = stocks.history(np.linspace(10, 100, 15), index=np.full(15, 3.0))
    result = sf.assess(rising, natural_mortality=0.1)
    assert (result.reliable, result.status, result.advice, result.reference_points, result.projection) == (
        False,
        None,
        None,
        None,
        None,
    )
    assert "index is constant" in result.problems[0]
    assert "resilience=" in result.next_steps[0]
    assert "Depletion-corrected" in result.summary()


def test_too_few_years_are_explained():
    result = sf.assess(stocks.history([5, 6, 7], index=[3, 2, 1]))
    assert not result.reliable
    assert "Too few years" in result.problems[0]


def test_catches_alone_get_the_data_poor_part():
    history, known = sf.load_dataset("widow_rockfish"), {"natural_mortality": 0.15, "depletion_change": 0.6}
    assert sf.assess(history, **known).status is None
    result = sf.assess(history, **known, survey_biomass=60)
    assert result.dcac.estimate == pytest.approx(5.175)
    assert result.estimate.table.set_index("estimator").msy["cadima"] == pytest.approx(0.5 * (4 + 0.15 * 60))


def test_it_says_when_the_state_space_fit_disagrees(shrimp):
    result = sf.assess(shrimp, method="observation", replicates=100)
    noisy = next(fit for fit in result.fits if fit.label == "state-space, Fox")
    assert noisy.status.overfishing != result.status.overfishing
    assert any("state-space fit (Fox) disagrees" in note for note in result.notes)


def test_the_state_space_fit_stands_in_when_no_observation_fit_is_reliable():
    # Fished hard for long with noisy growth: exact dynamics can follow that only along the feasibility edge.
    history = stocks.contrasted(r=0.8, f=stocks.fishing(70, 0.33), process_error=0.2, observation_error=0.05)
    assert sf.assess(history, **QUICK).best_fit is None
    result = sf.assess(history, replicates=100)
    assert result.best_fit.model.method == "state-space"
    assert "No observation-error fit is reliable" in result.notes[1]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"curve": "fox", "shape": 2}, "own shape"),
        ({"shape": 3}, "own shape"),
        ({"method": "equilibrium", "resilience": "low"}, "has no resilience"),
        ({"method": "guess"}, "method must be one of"),
        ({"method": "total-mortality"}, "no total_mortality column"),
        ({"resilience": "low", "priors": {"r": (0.1, 0.2)}}, "one or the other"),
        ({"priors": {"z": (1, 2)}}, "cannot name 'z'"),
        ({"initial_depletion": -1}, "a share of K"),
        ({"natural_mortality": 0}, "above zero"),
        ({"depletion_change": 0.5}, "needs the natural mortality"),
        ({"f_msy_proxy": "f01", "natural_mortality": 0.2}, "l_inf"),
        ({"survey_biomass": {1900: 5}}, "outside the history"),
        ({"level": 95}, "between 0 and 1"),
    ],
)
def test_contradictory_options_are_refused(noisy, options, message):
    with pytest.raises(sf.DataError, match=message):
        sf.assess(noisy, **options)


@reference.needed
def test_a_real_stock_at_a_bound_is_told_what_to_try_next():
    result = sf.assess(reference.series("java_trawl"), method="observation", **QUICK)
    assert result.status is None
    assert "bound" in result.summary()
    assert "resilience=" in result.summary()
