import subprocess
from pathlib import Path

import pytest

from tests import stocks
from tests.command import run, run_json

ROOT = Path(__file__).parents[2]
RELEASED = ("--preset", "surplusfit-0.2")


def said(*words):
    return " ".join(run("assess", *words, "--no-state-space").stdout.split())


@pytest.mark.parametrize(
    "words",
    [
        "arabian_shrimp --natural-mortality 0.4",
        "rose_shrimp --convention ices",
        "rose_shrimp --preset surplusfit-0.2 --interim-catch 1000 --advice-year 2027",
        "arabian_shrimp --interim-catch 5000 --natural-mortality 0.4",
        "bluefish_simulated --method observation",
        "iberian_sardine --method equilibrium",
        "widow_rockfish --natural-mortality 0.15 --depletion-change 0.5 --survey-biomass 100",
    ],
)
def test_the_default_fits_one_screen_and_full_adds_to_it_alone(words):
    words = ("assess", *words.split(), "--no-state-space", "--replicates", 100)
    brief, full, found = run(*words).stdout, run(*words, "--full").stdout, run_json(*words)
    assert len(brief.splitlines()) <= 24 < len(full.splitlines())
    assert max(map(len, brief.splitlines())) <= 100
    assert found["verdict"] in " ".join(brief.split())
    assert found == run_json(*words, "--full")
    assert [note for note in found["notes"] if note not in " ".join(full.split())] == []


def test_the_screen_keeps_what_a_decision_needs():
    assert "Cross-check: the data-poor methods give" in said("arabian_shrimp")
    assert "mostly from the priors" in said("arabian_shrimp", "--natural-mortality", 0.4)
    assert "has a retrospective pattern" in said("arabian_shrimp", "--resilience", "high", "--initial-depletion", 1)
    assert "DCAC: Sustainable yield" in said("widow_rockfish", "--natural-mortality", 0.15, "--depletion-change", 0.5)
    assert "so --rule had no effect" in said("arabian_shrimp", "--method", "equilibrium", "--rule", "f-msy")
    assert "The rule closes the fishery" in said("iberian_sardine", "--initial-depletion", 0.25, *RELEASED)


def test_the_screen_states_the_interim_catch_a_long_gap_and_a_high_risk():
    least_squares = ("--method", "observation", "--curve", "schaefer", "--initial-depletion", 1, "--replicates", 200)
    late = said(stocks.path_of("plain_stock"), *least_squares, "--interim-catch", 900, "--advice-year", 2030)
    assert "to 2029 is assumed to be 900 a year." in late
    assert "The advice is for 2030" in late
    assert "the risk of ending" not in late
    low = said(stocks.path_of("depleted_just_above_limit"), *least_squares)
    assert low.count("the risk of ending the year below 0.3 Bmsy") == 1


@pytest.mark.long
def test_the_demo_says_what_its_own_diagnostics_say(tmp_path):
    recipe = subprocess.run(["make", "-n", "demo"], cwd=ROOT, capture_output=True, text=True, check=True).stdout
    words = recipe.partition("bin/surplusfit ")[2].partition(" --out")[0].split()
    found = run_json(*words)
    runs = found["sensitivity"]["table"]
    assert ("simulated" in words[1], found["evidence"]) == (False, "good")
    assert all(row["f_over_f_msy"] > 1 and row["b_over_b_msy"] < 1 for row in runs if row["reliable"])
    assert "gives robust advice" in recipe
    for stock in ("arabian_shrimp", "rose_shrimp", "iberian_sardine"):
        assert "The advice is not robust" in said(stock, "--sensitivity")
