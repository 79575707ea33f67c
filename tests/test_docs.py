"""Every example in the manual runs, and prints what the manual shows."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

import surplusfit as sf
from surplusfit.references import REFERENCES
from tests.command import run, run_json

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


NUMBER = r"(\d+(?:[,.]\d+)*)"


def agrees(shown, printed):
    """Exactly; or, since another processor's rounding sends chains another way, within sampling error."""
    if doctest.OutputChecker().check_output(shown, printed + "\n.", FLAGS):
        return True
    parts = re.split(NUMBER, " ".join(shown.split()))
    pattern = NUMBER.join(re.escape(words).replace(r"\.\.\.", ".*?") for words in parts[::2])
    found = re.match(pattern, " ".join(printed.split()))
    if "Bayesian" not in printed or not found:
        return False
    expected, numbers = ([float(text.replace(",", "")) for text in side] for side in (parts[1::2], found.groups()))
    after = parts[2::2]
    return all(
        number == pytest.approx(value, rel=0.25, abs=5 * words.startswith("%"))
        for number, value, words in zip(numbers, expected, after, strict=True)
    )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_and_links(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = page.read_text(encoding="utf-8")
    for name, content in re.findall(r"```(?:csv|toml) (\S+)\n(.*?)```", text, re.DOTALL):
        Path(name).write_text(content, encoding="utf-8")
    for block in re.findall(r"```console\n(.*?)```", text, re.DOTALL):
        for line, shown in re.findall(r"^\$ surplusfit (.*)\n((?:[^$].*\n)*)", block, re.MULTILINE):
            command, _, target = line.partition(" > ")
            result = run(*shlex.split(command))
            assert result.exit_code == 0, result.stderr
            assert not shown or agrees(shown, result.stdout), result.stdout
            if target:
                Path(target).write_text(result.stdout)
    assert doctest.testfile(str(page), module_relative=False, optionflags=FLAGS, encoding="utf-8").failed == 0
    assert [link for link in re.findall(r"\]\(([^)#]+)", text) if not (page.parent / link).exists()] == []


def test_the_reference_names_everything_public():
    text = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    assert [name for module in (sf, sf.datapoor, sf.plots) for name in module.__all__ if f"`{name}`" not in text] == []


@pytest.mark.parametrize(
    "words",
    [
        "fit arabian_shrimp",
        "assess widow_rockfish",
        "catch-only widow_rockfish",
        "read widow_rockfish",
        "project arabian_shrimp",
        "estimate --biomass 9 --catch 1 --natural-mortality 0.2",
        "dcac widow_rockfish --natural-mortality 0.1 --depletion-change 0.5",
    ],
)
def test_every_json_key_is_documented(words):
    text = (ROOT / "docs" / "command-line.md").read_text(encoding="utf-8")
    assert [key for key in run_json(*words.split()) if f"`{key}`" not in text] == []


def test_the_manual_has_the_references_of_the_reports_and_cites_no_others():
    listed = re.findall(r"^- (.*)$", (ROOT / "docs" / "references.md").read_text(encoding="utf-8"), re.MULTILINE)
    assert listed == sorted(REFERENCES.values())
    text = " ".join(" ".join(page.read_text(encoding="utf-8").split()) for page in PAGES)
    cited = re.findall(r"([A-Z][A-Za-z]+(?: et al\.| and [A-Z][A-Za-z]+)) \(?((?:19|20)\d\d)\)", text)
    assert len(cited) > 10
    assert {(authors, int(year)) for authors, year in cited} - REFERENCES.keys() <= {("Sparre and Csirke", 1989)}
