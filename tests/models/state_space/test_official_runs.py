"""What official runs need: priors that are off, stochastic reference points, SPiCT's general rule, and its lists."""

import math
from statistics import NormalDist

import numpy as np
import pandas as pd
import pytest
import rdata

import surplusfit as sf
from surplusfit.assessment.record import python_call
from surplusfit.messages import key_of
from tests import reference, stocks
from tests.command import run, run_json

RAY = """
[data]
file = '{file}'
[model]
method = "state-space"
curve = "schaefer"
reference_points = "stochastic"
allow_wide_intervals = true
[model.priors]
r = {{ median = {r}, log_sd = 0.5 }}
sigma_biomass = {{ median = 0.15, log_sd = 0.5 }}
index_noise_ratio = "off"
catch_noise_ratio = "off"
[advice]
advice_year = 2024
rule = {{ zero_at = 0.333333, limit = 0.3, percentile = 35 }}
[advice.scenarios]
50 = {{ percentile = 50 }}
15 = {{ percentile = 15 }}
"""
HISTORY = stocks.contrasted(observation_error=0.1, process_error=0.08, seed=3)
PRIORS = {"sigma_biomass": {"median": 0.08, "log_sd": 0.3}}


def model(**options):
    return sf.StateSpaceModel(HISTORY, **{"steps_per_year": 4, "priors": PRIORS} | options)


@pytest.fixture(scope="module")
def usual():
    return model().fit()


@pytest.fixture(scope="module")
def stochastic():
    return model(reference_points="stochastic").fit()


@reference.needed
@pytest.mark.parametrize(("case", "r"), [("blonde_ray", 0.22), ("cuckoo_ray", 0.41)])
def test_the_official_runs_of_the_rays_are_repeated_from_a_run_file(case, r, tmp_path):
    (tmp_path / "run.toml").write_text(RAY.format(file=reference.official(f"{case}.csv"), r=r))
    result = run_json("run", tmp_path / "run.toml")
    catches = {row["scenario"]: row["catch"] for row in result["catch_scenarios"]["table"]} | {"35": result["advice"]}
    found = result["headline"]["params"] | result["reference_points"] | result["status"]
    found |= {f"catch_2024_at_{percentile}": catch for percentile, catch in catches.items()}
    published = pd.read_csv(reference.official("published.csv")).query("case == @case")
    assert [found[name] for name in published.quantity] == pytest.approx(list(published.value), rel=0.001)


def test_a_default_prior_can_be_switched_off_and_the_record_repeats_that():
    priors = {**PRIORS, "m": None, "initial_f": "off", "catch_noise_ratio": None}
    assessment = sf.assess(model(curve="pella-tomlinson", priors=priors, allow_wide_intervals=True), replicates=20)
    active = assessment.fits[0].priors
    assert set(active) == {"sigma_biomass", "initial_depletion", "index_noise_ratio", "catch_noise_ratio"}
    assert math.log1p(active["catch_noise_ratio"].cv ** 2) == pytest.approx(100)  # SPiCT's stabiliser
    assert "'m': None" in python_call(assessment)


def test_stochastic_reference_points_set_the_status_and_its_intervals(usual, stochastic):
    r, k, variance = usual.values["r"], usual.values["K"], usual.values["sigma_biomass"] ** 2
    f = r / 2  # Bordet and Rivest's formulas for the Schaefer curve
    b_msy, f_msy = k / 2 * (1 - variance / (f * (2 - f) ** 2)), f - variance * (1 - f) / (2 - f) ** 2
    points, status = stochastic.reference_points, stochastic.status
    assert (points.b_msy, points.f_msy) == pytest.approx((b_msy, f_msy))
    assert stochastic.params.to_dict() == pytest.approx(usual.params.to_dict())
    assert (status.b_over_b_msy, status.f_over_f_msy) == pytest.approx((status.biomass / b_msy, status.f / f_msy))
    assert status.f != usual.status.f
    assert points.yield_f01 < points.msy < stochastic.details["deterministic"]["msy"] == usual.values["msy"]
    intervals = sf.bootstrap(stochastic, 4000)
    for name in ("b_msy", "b_over_b_msy", "f_over_f_msy"):
        drawn = intervals.samples[name].quantile([0.5, 0.025, 0.975])
        assert list(drawn) == pytest.approx(list(intervals.table.loc[name]), rel=0.04)


def test_the_advice_takes_the_reference_points_that_were_chosen(usual, stochastic):
    def advice(fit):
        return sf.catch_scenarios(fit, rule="f-msy", replicates=50).advice

    ratio = usual.values["f_msy"] / stochastic.values["f_msy"]
    assert advice(usual) == pytest.approx(advice(stochastic))
    assert 1 < advice(model(reference_points="deterministic").fit()) / advice(usual) < ratio


def test_where_there_are_no_stochastic_points_a_warning_says_so():
    fit = model(curve="fox", reference_points="stochastic").fit()
    assert "stochastic_points" in stocks.failed(fit)
    assert fit.values["f_msy"] == pytest.approx(fit.values["r"])


def test_the_general_rule_follows_spicts_formula(stochastic):
    rule = sf.HockeyStick(trigger=3, zero_at=0.4, biomass_percentile=20, f_percentile=30)
    table = sf.bootstrap(stochastic, 20).table
    z = NormalDist().inv_cdf
    sd = {name: math.log(table.upper[name] / table.estimate[name]) / z(0.975) for name in table.index}
    b = stochastic.status.b_over_b_msy * math.exp(z(0.2) * sd["b_over_b_msy"])
    # Management starts one step after the last F, which adds a step of its random walk.
    sd_of_f = math.hypot(sd["f_over_f_msy"], stochastic.values["sigma_f"] / math.sqrt(4))
    f = stochastic.values["f_msy"] * math.exp(-z(0.7) * sd_of_f) * (b - 0.4) / (3 - 0.4)
    result = sf.catch_scenarios(stochastic, rule=rule, scenarios={"By hand": {"f": f}}, replicates=20)
    assert result.advice == pytest.approx(result.table.catch["By hand"], rel=1e-3)
    assert result.forecast.f_over_f_msy["By hand"] == pytest.approx(f / stochastic.values["f_msy"])


def test_scenarios_name_a_catch_an_f_or_a_change_to_the_rule(exact_fit):
    biomass, size = exact_fit.status.biomass, exact_fit.status.b_over_b_msy
    own = {"Quota": {"catch": 70}, "Low F": {"f": 0.05}, "Ramp": {"trigger": 2, "zero_at": 1}, "Shut": {"f": 0}}
    result = sf.catch_scenarios(exact_fit, scenarios=own, replicates=20)
    assert list(result.table.catch[list(own)]) == pytest.approx([70, 0.05 * biomass, 0.2 * (size - 1) * biomass, 0])
    assert "Low F" in result.summary()


def test_percentiles_of_the_status_come_from_the_replicates_of_other_fits(noisy):
    intervals = sf.bootstrap(sf.ObservationErrorModel(noisy).fit(), 200)
    fit, drawn = intervals.fit, intervals.samples
    rule = sf.HockeyStick(trigger=3, biomass_percentile=10, f_percentile=10)
    size = fit.status.b_over_b_msy * drawn.b_over_b_msy.quantile(0.1) / drawn.b_over_b_msy.median()
    share = size / 3 * drawn.f_over_f_msy.median() / drawn.f_over_f_msy.quantile(0.9)
    expected = (share * drawn.f_msy * drawn.biomass).median()
    assert sf.catch_scenarios(fit, rule=rule, replicates=intervals).advice == pytest.approx(expected)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"scenarios": {"ices": {"f": 0.1}}}, "cannot be called"),
        ({"scenarios": {"Both": {"f": 0.1, "catch": 5}}}, "Both: give a catch, or an f"),
        ({"scenarios": {"Odd": {"fractile": 5}}}, "no fractile"),
        ({"scenarios": {"Less": {"catch": -1}}}, "Less: catch"),
        ({"rule": {"zero_at": 0.6}}, "below its trigger"),
        ({"rule": {"percentile": 0.35}}, "write 35"),
        ({"rule": {"f_percentile": 100}}, "f_percentile"),
    ],
)
def test_a_rule_or_scenario_that_makes_no_sense_is_refused_before_any_fit(options, cause):
    with pytest.raises(sf.DataError, match=cause):
        sf.assess(HISTORY, progress=pytest.fail, **options)


def test_the_flags_give_what_python_gives(tmp_path):
    HISTORY.to_frame().to_csv(tmp_path / "stock.csv", index=False)
    flags = "--method state-space --curve schaefer --steps-per-year 4 --prior sigma_biomass=median:0.08,log_sd:0.3 "
    flags += "--prior catch_noise_ratio=off --rule zero_at:0.3,percentile:35 --scenario low=f:0.05 --replicates 20"
    rows = run_json("project", tmp_path / "stock.csv", *flags.split())["catch_scenarios"]["table"]
    fit = model(priors={**PRIORS, "catch_noise_ratio": None}).fit()
    rule = sf.HockeyStick(zero_at=0.3, percentile=35)
    table = sf.catch_scenarios(fit, rule=rule, scenarios={"low": {"f": 0.05}}, replicates=20).table
    assert {row["scenario"]: row["catch"] for row in rows} == pytest.approx(table.catch.to_dict())


def test_a_status_that_is_withheld_only_for_its_width_can_be_asked_for():
    history = stocks.contrasted(observation_error=0.3, seed=4).between(last=2008)
    options = {"steps_per_year": 2, "priors": {"r": (0.2, 0.8), "sigma_biomass": (0.1, 0.3)}}
    withheld = sf.StateSpaceModel(history, **options).fit()
    (fault,) = withheld.estimates.faults
    assert fault.name == "interval_width"
    assert "allow_wide_intervals=True" in fault.advice
    assert "prior on r" not in fault.advice
    given = sf.assess(sf.StateSpaceModel(history, allow_wide_intervals=True, **options), replicates=50)
    assert given.status == withheld.status
    assert "spans a factor" in given.summary()


def spict_list(tmp_path, **entries):
    times = HISTORY.years.astype(float)
    data = {
        "obsC": np.array(HISTORY.catch),
        "timeC": times,
        "obsI": np.array(HISTORY.indices[0].values),
        "timeI": times,
    }
    rdata.write_rds(tmp_path / "inp.rds", data | entries)
    return tmp_path / "inp.rds"


def vectors(**entries):
    return {name: np.array(values, float) for name, values in entries.items()}


def test_a_spict_list_gives_its_priors_and_settings_on_request(tmp_path):
    priors = vectors(logsdb=[math.log(0.08), 0.3, 1], logbeta=[0, 0, 0], logK=[7, 1, 0], logB=[6, 1, 1, 2000])
    priors["logsdi"] = [np.array([math.log(0.1), 0.5, 1])]
    path = spict_list(tmp_path, priors=priors, phases=vectors(logn=[-1], logsdu=[-1]), dteuler=0.25, colour="red")
    own = {**PRIORS, "catch_noise_ratio": None, "sigma": {"median": 0.1, "log_sd": 0.5}}
    expected, taken = model(priors=own, reference_points="stochastic").fit(), sf.read_spict(path)
    assert dict(taken.fit().values) == pytest.approx(dict(expected.values), rel=1e-6)
    named = {key_of(note): note.values.get("entries") for note in taken.history.notes}
    assert named["input_files.spict_settings_refused"] == ("priors$logB",)
    assert named["input_files.spict_other_entries"] == ("colour",)
    assert run_json("fit", path, "--spict-settings")["params"] == pytest.approx(expected.params.to_dict(), rel=1e-6)
    assert run_json("fit", path, "--spict-settings", "--curve", "fox", "--fix", "sigma_f=0.2")["params"]["m"] == 1
    assert "--spict-settings" in run("fit", path).stderr


def test_spicts_defaults_and_features_are_taken_and_the_rest_is_named(tmp_path):
    entries = {"msytype": "d", "robflagi": 1.0, "timevaryinggrowth": True, "maninterval": np.array([2021.0, 2022])}
    fixed = {"phases": vectors(logsdc=[-1], logq=[-1]), "ini": vectors(logsdc=[math.log(0.05)])}
    taken = sf.read_spict(spict_list(tmp_path, **entries, **fixed))
    assert (taken.curve, taken.reference_points, taken.productivity) == ("pella-tomlinson", "deterministic", "drifting")
    assert (taken.robust, dict(taken.fixed)) == (["index"], pytest.approx({"sigma_catch": 0.05}))
    assert taken.history.notes[-1].values["entries"] == ("maninterval", "phases$logq")


def test_another_file_has_no_spict_settings():
    result = run("fit", "arabian_shrimp", "--spict-settings")
    assert (result.exit_code, "no SPiCT input list" in result.stderr) == (2, True)


def test_a_rule_that_reaches_zero_sooner_never_advises_more():
    fit = sf.BayesianModel(sf.load_dataset("bluefish_simulated")).fit()
    plain, ramp = (sf.catch_scenarios(fit, rule=rule) for rule in ({"trigger": 0.5}, {"trigger": 0.5, "zero_at": 0.1}))
    assert ramp.limit == plain.limit == 0.3
    assert ramp.advice <= plain.advice


def test_an_option_that_chooses_the_method_says_so_and_other_models_do_not_blame_it():
    words = "assess rose_shrimp --allow-wide-intervals --prior sigma_biomass=0.1:0.3 --steps-per-year 2 --replicates 20"
    result = run(*words.split(), "--full")
    assert "not the usual Bayesian fit, because that model does not have --steps-per-year or --allow" in result.stderr
    assert "cannot take the settings of the base case" in " ".join(result.stdout.split())
    assert "cannot name" not in result.stdout
