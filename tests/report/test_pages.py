"""The report of each kind of stock: as a file, in a browser at two widths, and on paper."""

import csv
import io
import json
import re
import shutil
import xml.etree.ElementTree as ET
from dataclasses import replace
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pypdf
import pytest

import surplusfit as sf
from surplusfit._formatting import significant
from surplusfit.report.formats import file_name
from surplusfit.report.text.checks import PASSED
from surplusfit.report.workbook import workbook_bytes
from tests import stocks
from tests.models.state_space.test_features import simulated

HOSTILE = ["<script>alert(1)</script>", "=1+1", "$x_", "[bold]", "../a", "マアジ", "_$\\frac$\x1b[2J"]
WITH_STATUS = ("one", "seven", "weak", "seasonal")
QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


def assessments():
    seven = stocks.contrasted(q={name: n + 1 for n, name in enumerate(HOSTILE)}, observation_error=0.15)
    seven = replace(seven, name=HOSTILE[0], catch_unit="$t$")
    quick = {"replicates": 100, "state_space": False}
    return {
        "one": sf.assess(stocks.contrasted(observation_error=0.1), natural_mortality=0.2, **quick),
        "seven": sf.assess(seven, natural_mortality=0.2, method="observation", sensitivity=True, **quick),
        "weak": sf.assess(sf.load_dataset("rose_shrimp"), convention="ices", interim_catch=200, sensitivity=True),
        "seasonal": sf.assess(sf.StateSpaceModel(simulated(parts=4, season=0.8), steps_per_year=8), **quick),
        "unreliable": sf.assess(stocks.history(range(5, 20), index=np.ones(15)), **quick),
        "catches": sf.assess(sf.load_dataset("widow_rockfish"), natural_mortality=0.15, depletion_change=0.6),
    }


@pytest.fixture(scope="module")
def made():
    return assessments()


@pytest.fixture(scope="module")
def folders(tmp_path_factory, made):
    return {name: sf.write_report(result, tmp_path_factory.mktemp(name)).parent for name, result in made.items()}


def html_of(folder):
    return (folder / "report.html").read_text(encoding="utf-8")


def test_the_report_opens_with_the_advice_sheet_and_comes_with_its_data(folders, made):
    page, assessment = html_of(folders["one"]), made["one"]
    chapters = ["Contents", "The methods side by side", "Data-rich against data-poor", "Diagnostics", "Sensitivity"]
    order = [
        assessment.verdict,
        "Advice for 2020",
        f">{significant(assessment.reference_points.msy)}<",
        "Catch scenarios for 2020",
        "Strength of the evidence: good",
        *(f"<h2>{title}</h2>" for title in [*chapters, "Methods"]),
        "References",
        "<h3>Projection",
        "<h2>Annex: the data as read",
        "surplusfit.assess(",
        f"surplusfit {sf.__version__}, Python",
    ]
    places = [page.index(text, page.index("<body>")) for text in order]
    assert places == sorted(places)
    results = json.loads((folders["one"] / "results.json").read_text())
    assert results["format_version"] == 1
    assert results["headline"]["reference_points"]["msy"] == assessment.reference_points.msy
    figures = {"index_fit.png", "production_curve.png", "kobe.svg", "cross_check.png", "b_over_b_msy.svg"}
    assert figures | {"cross_check.csv", "trajectory.csv", "methods.csv"} <= {p.name for p in folders["one"].iterdir()}


@pytest.mark.parametrize("name", ["unreliable", "catches"])
def test_without_a_reliable_fit_the_report_claims_no_status(folders, name):
    page = html_of(folders[name])
    assert "no status and no advice" in page
    assert "What to try next" in page
    assert "verfished" not in page
    assert not (folders[name] / "kobe.png").exists()


def test_the_symbols_follow_the_status_and_claim_nothing_on_weak_evidence(folders, made):
    for name, folder in folders.items():
        status = made[name].status
        sure = name in WITH_STATUS and name != "weak"
        expected = ["✗" if bad else "✓" for bad in (status.overfished, status.overfishing)] if sure else ["?", "?"]
        assert re.findall(r'class="sign [^>]*>(.)', html_of(folder)) == expected


def test_the_methods_paragraph_lists_what_it_cites_and_no_more(folders):
    for folder in folders.values():
        paragraph, references = re.search(
            r"<h2>Methods</h2>(.*?)<h3>References(.*?)</ul>", html_of(folder), re.S
        ).groups()
        cited = set(re.findall(r"(?:et al\.|[A-Z][a-z]+) \(?((?:19|20)\d\d)\)", paragraph))
        assert cited == set(re.findall(r"<li>[^(]*\((\d{4})\)", references))
    assert ["Pedersen and Berg (2017)" in html_of(folders[name]) for name in ("seasonal", "one")] == [True, False]


def test_every_check_that_can_pass_has_its_plain_sentence():
    sources = "".join(path.read_text(encoding="utf-8") for path in Path(sf.__file__).parent.rglob("*.py"))
    names = set(re.findall(r'(?:severe|caution)\(\s*"(\w+)",(?!\s*False)', sources))
    assert len(names) > 40
    assert names - PASSED.keys() == set()


def test_users_text_stays_text(folders):
    folder = folders["seven"]
    assert "<script" not in html_of(folder)
    labels = {element.text for element in ET.parse(folder / "indices.svg").iter() if element.tag.endswith("text")}
    assert set(HOSTILE[:6]) <= labels
    with open(folder / "residuals.csv", encoding="utf-8-sig") as file:
        series = {row["series"] for row in csv.DictReader(file)}
    assert {"'=1+1", "マアジ", "../a"} <= series
    assert not any("\x1b" in name for name in series)
    names = [file_name(name) for name in [*HOSTILE, "..", "CON", "con", ""]]
    assert len({name.lower() for name in names}) == len(names)
    assert all(name.replace("-", "").replace("_", "").isalnum() for name in names)


def test_our_own_words_never_cost_a_csv_file_its_plain_start(folders):
    for name in folders.keys() - {"seven"}:
        assert [path.name for path in folders[name].glob("*.csv") if not path.read_bytes().isascii()] == []


def test_the_workbook_holds_every_table_with_its_numbers_and_the_verdict(folders, made):
    for name, folder in folders.items():
        sheets = pd.read_excel(folder / "tables.xlsx", sheet_name=None, engine="openpyxl")
        assert sheets.pop("verdict").iloc[0, 0] == made[name].verdict
        assert sheets.keys() == {path.stem for path in folder.glob("*.csv")}
        for title, sheet in sheets.items():
            numbers = pd.read_csv(folder / f"{title}.csv").select_dtypes("number")
            assert np.allclose(sheet[numbers.columns].astype(float), numbers, rtol=1e-12, equal_nan=True), title


def test_text_in_the_workbook_is_never_a_formula_a_number_or_a_link():
    texts = ["=1+1", "+A1", "-2", "@SUM(A1)", "{=A1}", "007", "1e5", "1/2", "https://example.org", "#N/A", "TRUE"]
    texts += ["<r><t>bold</t></r>", "<r>&</r>", "a_x0041_b", "マアジ"]
    content = workbook_bytes({"table": [{"=heading": text} for text in [*texts, "bell\x07\ufffe"]]})
    cells = [cell for (cell,) in openpyxl.load_workbook(io.BytesIO(content))["table"].iter_rows()]
    assert {(cell.data_type, cell.hyperlink) for cell in cells} == {("s", None)}
    assert [cell.value for cell in cells[:-1]] == ["=heading", *texts]
    assert content == workbook_bytes({"table": [{"=heading": text} for text in [*texts, "bell\x07\ufffe"]]})


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("Chromium is not installed")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=[*QUIET, "--disable-sync"])


@pytest.mark.parametrize("name", [*WITH_STATUS, "unreliable", "catches"])
def test_in_a_browser_there_is_no_error_no_request_and_no_overflow_and_the_sheet_fills_one_page(browser, folders, name):
    page, troubles = browser.new_page(), []
    for event in ("console", "pageerror", "dialog"):
        page.on(event, lambda happened: troubles.append(happened))
    page.on("request", lambda request: request.url.startswith(("data:", "file:")) or troubles.append(request.url))
    printable_width = 680  # A4, less its margins
    for media, width in (("screen", 1280), ("screen", 360), ("print", printable_width)):
        page.emulate_media(media=media)
        page.set_viewport_size({"width": width, "height": 800})
        page.goto((folders[name] / "report.html").as_uri())
        assert page.evaluate("document.documentElement.scrollWidth") == width
        assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    assert page.locator("header img").count() == (4 if name in WITH_STATUS else 2)
    links = page.locator("nav a").all()
    assert len(links) >= 3
    assert all(page.locator(f"{link.get_attribute('href')} > h2").inner_text() == link.inner_text() for link in links)

    first, second, *_ = pypdf.PdfReader(io.BytesIO(page.pdf(prefer_css_page_size=True))).pages
    assert (float(first.mediabox.width), float(first.mediabox.height)) == pytest.approx((595, 842), abs=1)
    assert "Strength of the evidence" in " ".join(first.extract_text().split())
    assert second.extract_text().startswith("Contents")
    assert troubles == []
