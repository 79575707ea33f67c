import numpy as np
import pandas as pd
import pytest

import surplusfit as sf
from surplusfit.analysis.cross_check import is_variant
from surplusfit.messages import key_of
from tests import bluefish, reference, stocks

EFFECTS = ["disequilibrium_effect", "f_msy_effect", "formula_effect"]
GROWTH = {"l_inf": 130, "k": 0.12, "l_capture": 30}


def latest(result):
    table = result.table
    return table[table.year == table.year.max()].set_index("estimator")


@reference.needed
def test_albacore_matches_the_worked_table():
    result = sf.cross_check(
        sf.ObservationErrorModel(reference.series("albacore"), initial_depletion=1).fit(), natural_mortality=0.2
    )
    expected = {
        "garcia-schaefer": [47.821, 2.4583, 2.8499, 0.8626, 1.0000],
        "garcia-fox": [29.801, 1.5320, 1.7868, 0.9478, 0.9047],
        "cadima": [20.152, 1.0359, 1.2756, 1.1053, 0.7347],
    }
    for name, values in expected.items():
        assert list(latest(result).loc[name, ["msy", "ratio", *EFFECTS]]) == pytest.approx(values, rel=1e-4)
    assert list(result.table) == ["year", "estimator", "msy", "ratio", *EFFECTS, "note", "near_pole"]
    assert result.main_cause == "disequilibrium_effect"


@pytest.mark.parametrize("curve", ["schaefer", "fox", "pella-tomlinson"])
def test_the_effects_multiply_to_the_ratio_and_garcia_is_exact_on_its_own_curve(noisy, curve):
    fit = sf.ObservationErrorModel(noisy, curve=curve).fit()
    table = sf.cross_check(fit, natural_mortality=0.25, life_history=sf.LifeHistory(**GROWTH, l_maturity=40)).table
    split = table.dropna()
    assert list(split[EFFECTS].prod(axis=1)) == pytest.approx(list(split.ratio))
    assert list(split[split.estimator == f"garcia-{curve}"].formula_effect.round(9).unique()) == [1]
    assert {"gulland", "dcac", "die-caddy-fox", "beddington-cooke"} <= set(table.estimator)
    assert (table.note[table.msy.isna()] != "").all()


def test_gulland_takes_k_and_dcac_the_change_in_depletion(exact_fit):
    rows = latest(sf.cross_check(exact_fit, natural_mortality=0.15))
    change = 0.9 - exact_fit.status.depletion
    assert rows.msy["gulland"] == pytest.approx(0.5 * 0.15 * 1000)
    assert rows.msy["dcac"] == pytest.approx(exact_fit.history.catch.sum() / (30 + change / (0.2 * 0.15)))


def test_without_m_the_fitted_f_msy_is_used_and_the_rest_left_out(good_fit):
    result = sf.cross_check(good_fit)
    assert list(latest(result).f_msy_effect.items()) == [("garcia-schaefer", 1), ("garcia-fox", 1)]
    assert "Without M" in result.summary()
    assert "not independent evidence" in result.summary()


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"f_msy_over_m": 0.8}, 0.08),
        ({"f_msy_proxy": "fmbp"}, 0.15),
        ({"f_msy_proxy": 0.33}, 0.33),
        (
            {"f_msy_proxy": "f01", "life_history": sf.LifeHistory(**GROWTH)},
            sf.datapoor.f01(natural_mortality=0.1, **GROWTH),
        ),
        ({"life_history": sf.LifeHistory(**GROWTH, l_maturity=70)}, 0.12 * 60 / 40 - 0.1),
    ],
)
def test_each_stand_in_for_f_msy(exact_fit, options, expected):
    assert sf.cross_check(exact_fit, natural_mortality=0.1, **options).assumed_f_msy == pytest.approx(expected)


def test_a_survey_biomass_is_used_in_place_of_the_fits(good_fit):
    survey = sf.cross_check(good_fit, natural_mortality=0.2, survey_biomass={2000: 700}).survey.set_index("estimator")
    assert survey.msy["cadima"] == pytest.approx(0.5 * (good_fit.history.catch[10] + 140))


def test_the_bundled_bluefish_is_its_recipe_and_ends_overfished_without_overfishing():
    history = sf.load_dataset("bluefish_simulated")
    assert history.to_frame().to_numpy() == pytest.approx(bluefish.frame().to_numpy(), nan_ok=True, rel=1e-3)
    for fit in (
        sf.ObservationErrorModel(history, residuals="plain").fit(),
        sf.assess(history, state_space=False).best_fit,
    ):
        assert (fit.reliable, fit.status.overfished, fit.status.overfishing) == (True, True, False)


def test_simulated_errors_have_the_stated_size():
    steady = {"f": np.full(2000, 0.1), "q": 1, "seed": 2}
    truth = stocks.contrasted(**steady, process_error=0.1)
    seen = stocks.contrasted(**steady, process_error=0.1, observation_error=0.3)
    biomass = pd.Series(truth.indices[0].values)
    shocks = np.log(biomass.shift(-1) / (biomass + 0.4 * biomass * (1 - biomass / 1000) - truth.catch))
    assert (shocks.std(), np.log(seen.indices[0].values / biomass).std()) == pytest.approx((0.1, 0.3), rel=0.05)
    with pytest.raises(sf.DataError, match="collapses in 1991"):
        stocks.contrasted(f=None, catch=[600, 600])


def test_die_and_caddys_yields_at_a_low_and_a_high_m_are_the_only_variants(good_fit):
    life = sf.LifeHistory(l_inf=30, k=0.4, l_capture=9)
    result = sf.cross_check(good_fit, natural_mortality=0.3, life_history=life)
    variants = [row["estimator"] for row in result.rows if is_variant(row)]
    assert variants == [f"die-caddy-{curve}, {level} M" for level in ("low", "high") for curve in ("schaefer", "fox")]


def test_its_notes_and_those_of_its_rows_are_messages(good_fit):
    result = sf.cross_check(good_fit, natural_mortality=0.05, survey_biomass=100, replicates=50)
    on_rows = [row["note"] for row in (*result.rows, *result.tables["survey"]) if row["note"]]
    assert on_rows
    assert [text for text in (result.explanation, *result.notes, *on_rows) if key_of(text) is None] == []
