"""The table of evidence, the value of information, and how an assessment takes and reports further evidence."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import surplusfit as sf
from surplusfit.assessment.record import python_call
from surplusfit.batch.settings_table import read_settings
from surplusfit.messages import key_of
from surplusfit.report.text.brief import brief_sections, cross_check_line
from surplusfit.report.text.verdict import verdict_sentences
from tests import stocks
from tests.command import run, run_json

BIOMASS = stocks.contrasted().indices[0].values[-1] / stocks.Q
KNOWN = {"natural_mortality": 0.27, "survey_biomass": BIOMASS}
QUICK = {"state_space": False, "curve": "schaefer", "model_options": {"draws": 150}}


@pytest.fixture(scope="module")
def both(noisy):
    return sf.assess(noisy, **KNOWN, state_space=False)


@pytest.fixture(scope="module")
def catches(noisy):
    return replace(noisy, indices=())


@pytest.fixture(scope="module")
def vague():
    """A short decline with a noisy index, which leaves the size of the stock open."""
    history = stocks.contrasted(f=np.linspace(0.05, 0.15, 12), observation_error=0.2)
    return sf.BayesianModel(history, natural_mortality=0.27).fit()


def log_width(draws):
    return np.log(draws.quantile(0.975) / draws.quantile(0.025))


def test_each_row_is_the_fit_that_it_names(both, noisy, catches):
    table = both.evidence_table.table
    assert list(table.index) == ["catches", "index", "natural_mortality", "survey_biomass", "all"]
    assert table.f_over_f_msy["all"] == pytest.approx(both.status.f_over_f_msy)
    refits = {
        ("survey_biomass", ""): sf.BayesianModel(catches, **KNOWN),
        ("index", "without_"): sf.BayesianModel(catches, **KNOWN),
        ("survey_biomass", "without_"): sf.BayesianModel(noisy, natural_mortality=0.27),
        ("natural_mortality", "without_"): sf.BayesianModel(noisy, survey_biomass=BIOMASS),
    }
    for (piece, use), model in refits.items():
        status = model.fit().status
        found = table.loc[piece, [f"{use}f_over_f_msy", f"{use}b_over_b_msy"]]
        assert list(found) == pytest.approx([status.f_over_f_msy, status.b_over_b_msy], rel=0.15), (piece, use)


def test_the_narrowing_that_is_predicted_for_a_survey_is_that_of_real_refits(vague):
    biomass, random = np.sort(vague.estimates.posterior.path.biomass[:, -2]), np.random.default_rng(0)
    surveys = biomass[100::200] * random.lognormal(0, 0.35, 10)
    widths = [log_width(replace(vague.model, survey_biomass=one).fit().posterior.f_over_f_msy) for one in surveys]
    predicted = sf.value_of_information(vague).table.loc["survey_biomass"]
    assert predicted.narrowing > 0.15
    assert np.log(predicted.f_over_f_msy_width) == pytest.approx(np.mean(widths), rel=0.1)


@pytest.mark.parametrize("options", [{}, {"rule": "f-msy", "max_change": 0.1, "interim_catch": 40}])
def test_todays_row_of_the_value_of_information_is_the_advice(vague, options):
    worth = sf.value_of_information(vague, **options)
    assert worth.now["advice"] == pytest.approx(sf.catch_scenarios(vague, **options).advice)
    assert set(worth.table.index) == {"survey_biomass", "total_mortality", "natural_mortality", "index"}
    assert worth.table.narrowing.is_monotonic_decreasing


def test_a_second_survey_is_worth_less_than_the_first(vague):
    biomass = vague.trajectory.biomass.iloc[-1]
    first, second = (
        sf.value_of_information(fit).table.narrowing["survey_biomass"]
        for fit in (vague, replace(vague.model, survey_biomass=biomass).fit())
    )
    assert second < first / 2


def test_only_a_weak_verdict_ends_with_the_best_measurement(vague, both):
    weak = sf.assess(vague.model, state_space=False)
    assert (weak.evidence, both.evidence) == ("weak", "good")
    last = verdict_sentences(weak)[-1]
    assert weak.verdict.endswith(last)
    assert last.lower().startswith(weak.value_of_information.table.description.iloc[0].lower())
    assert "would help" not in both.verdict


def test_after_a_closure_the_biomass_is_judged():
    fit = sf.BayesianModel(stocks.awkward("fishery_closed_last_two_years"), natural_mortality=0.3, draws=100).fit()
    assert sf.value_of_information(fit).judged == "b_over_b_msy"
    assert "B/Bmsy" in sf.plots.evidence(sf.evidence_table(fit)).get_xlabel()


@pytest.mark.parametrize("function", [sf.evidence_table, sf.value_of_information])
def test_other_fits_are_refused(function, good_fit):
    with pytest.raises(sf.FitError, match="needs a Bayesian fit with the default priors"):
        function(good_fit)


def test_the_verdict_names_a_conflict_on_one_screen(noisy):
    result = sf.assess(noisy, natural_mortality=0.27, survey_biomass=BIOMASS / 5, state_space=False)
    assert "survey biomass conflicts with the index" in result.verdict
    assert "spawning biomass" in result.verdict
    assert list(result.evidence_table.table.query("in_conflict").index) == ["index", "survey_biomass"]
    assert "\n\n".join(section.as_text() for section in brief_sections(result)).count("\n") < 24


def test_the_cross_check_is_against_a_fit_that_has_not_seen_its_inputs(both, noisy):
    plain = sf.BayesianModel(noisy).fit()
    assert both.cross_check.is_refitted
    assert both.cross_check.msy == plain.reference_points.msy != both.reference_points.msy
    assert "catches and index alone" in cross_check_line(both)
    assert not sf.cross_check(plain, **KNOWN).is_refitted
    assert not sf.cross_check(both.headline).is_refitted


def test_an_estimate_near_its_pole_is_not_in_the_verdicts_range(good_fit):
    near_pole = 0.51 * good_fit.status.f  # Garcia's Schaefer form has its pole where F is twice the proxy
    result = sf.assess(good_fit.model, f_msy_proxy=near_pole, state_space=False, replicates=50)
    latest = result.cross_check.table.query("year == 2019").set_index("estimator")
    assert latest.ratio["garcia-schaefer"] > 5 * latest.ratio["garcia-fox"]
    assert cross_check_line(result).values["highest"] == pytest.approx(latest.ratio.drop("garcia-schaefer").max())


def test_catches_and_a_survey_give_a_status_a_report_and_no_cross_check(catches, tmp_path):
    result = sf.assess(catches, **KNOWN, **QUICK)
    assert result.status.f_over_f_msy == pytest.approx(0.6, rel=0.5)
    assert (result.evidence, result.cross_check, cross_check_line(result)) == ("weak", None, "")
    assert result.advice > 0
    assert "index" not in set(result.value_of_information.table.index)
    sf.write_report(result, tmp_path / "report")
    written = {path.name for path in (tmp_path / "report").iterdir()}
    assert {"evidence_f_over_f_msy.png", "evidence_table.csv", "value_of_information.csv", "index_fit.png"} <= written
    assert sf.load(sf.save(result, tmp_path / "saved.json")).to_dict() == result.to_dict()


@pytest.mark.parametrize("choice", [{"method": "observation"}, {"model_options": {"preset": "jabba", "draws": 100}}])
def test_another_method_or_a_preset_keeps_the_inputs_outside_the_fit(noisy, choice):
    options = {**choice, "curve": "schaefer", "state_space": False, "replicates": 50}
    given = sf.assess(noisy, **options, **KNOWN, known_status={2000: {"depletion": 0.9}})
    assert given.headline.values == sf.assess(noisy, **options).headline.values
    assert (given.evidence_table, given.cross_check.is_refitted, len(given.cross_check.survey) > 0) == (
        None,
        False,
        True,
    )
    assert any(key_of(note) == "words.no_effect" and "known_status" in note for note in given.notes)


def test_one_value_in_a_column_is_a_survey_for_the_cross_check_too(noisy, catches):
    column = sf.Index("biomass", np.r_[np.full(29, np.nan), BIOMASS], absolute=True)
    assert sf.assess(replace(catches, indices=(column,)), natural_mortality=0.27, **QUICK).cross_check is None
    model = sf.BayesianModel(replace(noisy, indices=(*noisy.indices, column)), natural_mortality=0.27)
    assert model.independent_of(["natural_mortality"]).pieces == ("index",)


def test_evidence_that_cannot_be_used_is_the_stated_reason_for_no_status(catches):
    life = sf.LifeHistory(l_inf=800, k=0.2, l_capture=330)
    result = sf.assess(replace(catches, mean_length=np.full(30, 45.0)), life_history=life, survey_biomass=0.6)
    assert (result.status, result.catch_msy is None) == (None, False)
    assert all(words in result.problems[0] for words in ("survey biomass of 2019 was not used", "must lie between"))


def test_a_bad_status_is_an_error_and_not_a_reason_for_another_method(noisy):
    with pytest.raises(sf.DataError, match="1900 is outside"):
        sf.assess(noisy, known_status={1900: {"depletion": 0.9}})


def test_flags_a_run_file_and_the_printed_call_give_the_same_fit(noisy, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    recent = np.where(np.arange(30) > 25, 1, np.nan)
    noisy.to_frame().assign(Z=0.4 * recent, **{"Talla media (cm)": 49 * recent}).to_csv("stock.csv", index=False)
    flags = "--max-age 20 --group shark --l-inf 80 --k 0.25 --l-capture 30 --survey-biomass 2015=500 --survey-error 0.4"
    flags += " --known-status 1990:depletion=0.7:1 --known-status 2005:b_over_b_msy=0.5 --draws 50"
    fit = run_json("fit", "stock.csv", *flags.split())
    Path("run.toml").write_text(
        'state_space = false\n[data]\nfile = "stock.csv"\n[model]\nmax_age = 20\ngroup = "shark-or-ray"\ndraws = 50\n'
        "[data_poor]\nl_inf = 80\nk = 0.25\nl_capture = 30\nsurvey_biomass = { 2015 = 500 }\nsurvey_error = 0.4\n"
        "known_status = { 1990 = { depletion = [0.7, 1] }, 2005 = { b_over_b_msy = 0.5 } }\n"
    )
    document = run_json("run", "run.toml")
    assert document["headline"]["params"] == fit["params"]
    assert len(document["evidence_table"]["table"]) == 8
    life, history = sf.LifeHistory(l_inf=80, k=0.25, l_capture=30), sf.read_history("stock.csv")
    known = {"known_status": {1990: {"depletion": sf.Prior(median=0.8, cv=0.2)}}, "life_history": life}
    result = sf.assess(history, **known, **QUICK)
    again = eval(python_call(result), {"surplusfit": sf, "history": history})
    assert again.headline.values == result.headline.values


def test_a_batchs_settings_take_each_kind():
    table = pd.DataFrame(
        {
            "stock": ["a", "b"],
            "max_age": [20, None],
            "group": ["Shark-or-ray", None],
            "survey_biomass": ["2010=500; 2015 = 650.5", "700"],
            "survey_error": [0.5, None],
            "known_status": ["1990:depletion=0.7:1; 2005:f_over_f_msy=1.5", None],
        }
    )
    assert read_settings(table)[0] == {
        "a": {
            "max_age": 20,
            "group": "shark-or-ray",
            "survey_biomass": {"2010": 500, "2015": 650.5},
            "survey_error": 0.5,
            "known_status": {"1990": {"depletion": (0.7, 1)}, "2005": {"f_over_f_msy": 1.5}},
        },
        "b": {"survey_biomass": 700},
    }


def test_a_batch_assesses_a_stock_with_only_catches_and_a_survey(catches):
    table = sf.assess_many({"a": catches, "b": catches}, settings={"a": KNOWN}, jobs=1).table
    assert list(table.outcome) == ["assessed", "catch only"]


@pytest.mark.parametrize(
    "heading", ["mean_length", "Mean length (cm)", "Lmean", "longueur moyenne", "panjang rata-rata"]
)
def test_a_column_of_mean_lengths_is_read_and_is_no_index(heading):
    history = sf.read_history(pd.DataFrame({"year": [2000, 2001], "catch": [5, 6], heading: [None, 41.5]}))
    assert (history.indices, history.mean_length[1]) == ((), 41.5)
    assert sf.History.from_frame(history.to_frame()).between(2001).mean_length.tolist() == [41.5]


def test_a_badly_written_status_is_refused_with_an_example():
    result = run("assess", "bluefish_simulated", "--known-status", "1990=0.5")
    assert (result.exit_code, "1975:depletion=0.7:1" in result.stderr) == (2, True)
