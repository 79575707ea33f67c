"""Every example in the manual runs, and prints what the manual shows."""

import doctest
import re
from pathlib import Path

import nbclient
import nbformat
import pytest

from surplusfit.references import REFERENCES
from tests.command import run, run_json
from tools.examples import follow

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(page for page in (ROOT / "docs").rglob("*.md") if "generated" not in page.parts)]
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


def output_of(words):
    result = run(*words)
    assert result.exit_code == 0, result.stderr
    return result.stdout


@pytest.mark.long
@every_page
def test_the_examples_print_what_is_shown_and_draw_the_figures(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    follow(page, output_of)
    shown = set(re.findall(r"figures/(\w+\.png)", page.read_text(encoding="utf-8")))
    assert shown - {"page.png", "advice_sheet.png"} <= {path.name for path in tmp_path.iterdir()}


@every_page
def test_each_link_leads_to_a_file(page):
    links = re.findall(r'(?:\]\(|src=")([^)#"]+)', page.read_text(encoding="utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


def executed_notebook(page, folder):
    """Each example is a cell. As the tutorial advises, a plot is shown and not saved."""
    examples = doctest.DocTestParser().get_examples(page.read_text(encoding="utf-8"))
    sources = [re.sub(r"(\.figure)?\.savefig\(.*\)", "", example.source) for example in examples]
    notebook = nbformat.v4.new_notebook(
        cells=[nbformat.v4.new_code_cell(code) for code in (*sources, "sf.assess(history)")]
    )
    return nbclient.NotebookClient(notebook, timeout=600, resources={"metadata": {"path": folder}}).execute()


@pytest.mark.long
def test_a_tutorial_as_a_notebook_shows_its_figures_and_no_warning(tmp_path):
    cells = executed_notebook(ROOT / "docs/tutorials/bluefish.md", tmp_path).cells
    outputs = [output for cell in cells for output in cell.outputs]
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    assert sum("image/png" in output.get("data", ()) for output in outputs) == 4
    assert "data:image/png" in outputs[-1].data["text/html"]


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
    text = (ROOT / "docs/reference/output.md").read_text(encoding="utf-8")
    assert [key for key in run_json(*words.split()) if f"`{key}`" not in text] == []


def test_the_manual_has_the_references_of_the_reports_and_cites_no_others():
    listed = re.findall(r"^- (.*)$", (ROOT / "docs/reference/references.md").read_text(encoding="utf-8"), re.MULTILINE)
    assert listed == sorted(REFERENCES.values())
    text = " ".join(" ".join(page.read_text(encoding="utf-8").split()) for page in PAGES)
    cited = re.findall(r"([A-Z][A-Za-z]+(?: et al\.| and [A-Z][A-Za-z]+)) \(?((?:19|20)\d\d)\)", text)
    assert len(cited) > 10
    assert {(authors, int(year)) for authors, year in cited} - REFERENCES.keys() <= {("Sparre and Csirke", 1989)}
