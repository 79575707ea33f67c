"""A yield that is called conservative or sustainable must be one that the stock can give now."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import surplusfit as sf
from surplusfit import datapoor as dp
from tests.command import run, run_json

GROUPER = sf.LifeHistory(l_inf=130, k=0.12, l_capture=30, l_maturity=50)


def test_a_heavily_fished_stock_can_yield_only_f_msy_times_its_biomass():
    result = dp.estimate(biomass=10_000, catch=5000, natural_mortality=0.2)
    assert (result.conservative_range, result.msy_range) == ((2000, 2000), pytest.approx((8963, 8963), abs=1))
    assert "only after rebuilding: 8,963. Do not plan" in " ".join(result.summary().split())


def test_a_more_careful_proxy_never_allows_more_now():
    result = dp.estimate(biomass=10_000, catch=3800, natural_mortality=0.26, life_history=GROUPER)
    careful = min(dp.f01(natural_mortality=0.26, l_inf=130, k=0.12, l_capture=30), 0.12 * 80 / 20 - 0.26)
    assert result.msy_range[1] == pytest.approx(7662, abs=1)
    assert result.conservative_range[1] == pytest.approx(10_000 * careful) == result.table.yield_now.min()


def test_a_stock_with_a_warning_light_is_not_called_lightly_fished():
    result = dp.estimate(biomass=10_000, catch=1500, natural_mortality=0.4, life_history=GROUPER)
    assert any(light["lit"] for light in result.lights)
    assert result.staged_target is None


def test_the_range_carries_the_inputs_uncertainty():
    year = {"biomass": 10_000, "catch": 1000, "natural_mortality": 0.2}
    exact, unsure = dp.estimate(**year), dp.estimate(**year, biomass_cv=0.3, natural_mortality_cv=0.3)
    assert exact.conservative_range == pytest.approx((1213, 1333), abs=1)
    assert unsure.conservative_range[0] < 1000 < 1900 < unsure.conservative_range[1] <= 2000
    assert unsure.msy_range[1] == unsure.table.query("estimator != 'cadima'").upper.max()


@given(
    catch=st.floats(0, 3000),
    natural=st.floats(0.05, 1.5),
    life=st.sampled_from([None, GROUPER]),
    cv=st.sampled_from([0, 0.4]),
)
def test_what_can_be_taken_now_never_exceeds_f_msy_times_the_biomass(catch, natural, life, cv):
    result = dp.estimate(
        biomass=1000, catch=catch, natural_mortality=natural, life_history=life, biomass_cv=cv, draws=200
    )
    table = result.table.dropna(subset="f_msy")
    assert (table.yield_now <= 1000 * table.f_msy).all()
    assert result.conservative_range is None or result.conservative_range[1] <= result.yield_at_f_msy
    assert result.staged_target is None or result.staged_target[1] > catch


def test_the_words_on_dcacs_correction_follow_its_size():
    large = run("dcac", "arabian_shrimp", "--natural-mortality=0.4", "--depletion-change=0.6").stdout
    assert ("by 43%" in large, "is small" in large) == (True, False)
    assert "is small" in run("dcac", "arabian_shrimp", "--natural-mortality=0.1", "--depletion-change=0.01").stdout


def test_a_fall_that_ends_below_b_msy_reduces_dcac():
    catches = sf.load_dataset("widow_rockfish").catch
    unreduced = catches.sum() / (20 + 0.9 / (0.4 * 0.5 * 0.1))
    found = run_json("dcac", "widow_rockfish", "--natural-mortality=0.1", "--depletion-change=0.9")
    assert found["estimate"] == pytest.approx(unreduced * 0.1 / 0.4)
    assert found["lower"] < found["estimate"] < found["upper"]
    options = sf.assess(sf.load_dataset("widow_rockfish"), natural_mortality=0.1).to_dict()["dcac_options"]
    assert options[-1]["dcac"] == pytest.approx(0.5 * catches.sum() / (20 + 0.8 / 0.02))


def test_a_dcac_above_every_catch_is_flagged():
    found = run_json("dcac", "widow_rockfish", "--natural-mortality=0.1", "--depletion-change=-0.3")
    assert found["estimate"] == pytest.approx(41.4)
    assert any("above the highest catch of these years" in note for note in found["notes"])
