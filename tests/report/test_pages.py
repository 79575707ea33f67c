"""The report of each kind of stock: as a file, in a browser at two widths, and on paper."""

import csv
import io
import json
import re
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
from surplusfit.report.column_labels import SHEETS
from surplusfit.report.formats import file_name
from surplusfit.report.text.checks import PASSED
from surplusfit.report.workbook import workbook_bytes
from tests import stocks
from tests.models.state_space.test_features import simulated

pytestmark = pytest.mark.long

HOSTILE = ["<script>alert(1)</script>", "=1+1", "$x_", "[bold]", "../a", "マアジ", "_$\\frac$\x1b[2J"]
WITH_STATUS = ("one", "seven", "weak", "seasonal", "collapsed", "survey")


def assessments():
    seven = stocks.contrasted(q={name: n + 1 for n, name in enumerate(HOSTILE)}, observation_error=0.15)
    seven = replace(seven, name=HOSTILE[0], catch_unit="$t$")
    quick = {"replicates": 100, "state_space": False}
    return {
        "one": sf.assess(stocks.contrasted(observation_error=0.1), natural_mortality=0.2, **quick),
        "seven": sf.assess(seven, natural_mortality=0.2, method="observation", sensitivity=True, **quick),
        "weak": sf.assess(sf.load_dataset("rose_shrimp"), convention="ices", interim_catch=200, sensitivity=True),
        "seasonal": sf.assess(sf.StateSpaceModel(simulated(parts=4, season=0.8), steps_per_year=8), **quick),
        "collapsed": sf.assess(stocks.awkward("collapse"), title="Cod, West", **quick),
        "survey": sf.assess(sf.load_dataset("widow_rockfish"), natural_mortality=0.15, survey_biomass=50, **quick),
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
    chapters = ["Contents", "Diagnostics", "The methods side by side", "Data-rich against data-poor"]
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
        sure = name in WITH_STATUS and made[name].headline.estimates.evidence != "weak"
        expected = ["✗" if bad else "✓" for bad in (status.overfished, status.overfishing)] if sure else ["?", "?"]
        assert re.findall(r'class="sign [^>]*>(.)', html_of(folder)) == expected


def test_the_methods_paragraph_lists_what_it_cites_and_no_more(folders):
    for folder in folders.values():
        paragraph, references = re.search(
            r"<h2>Methods</h2>(.*?)<h3>References(.*?)</ul>", html_of(folder), re.S
        ).groups()
        cited = set(re.findall(r"(?:et al\.|[A-Z][A-Za-z]+) \(?((?:19|20)\d\d)\)", paragraph))
        assert cited == set(re.findall(r"<li>.*?\. (\d{4})\. ", references))
        assert "[" not in references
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
        guide = sheets.pop("guide")
        assert sheets.keys() == {path.stem for path in folder.glob("*.csv")} == set(guide.sheet.dropna()) - {"verdict"}
        assert sheets.keys() <= SHEETS.keys()
        for title, sheet in sheets.items():
            numbers = pd.read_csv(folder / f"{title}.csv").select_dtypes("number")
            assert np.allclose(sheet[numbers.columns].astype(float), numbers, rtol=1e-12, equal_nan=True), title


def texts_in(path):
    return {element.text for element in ET.parse(path).iter() if element.tag.endswith("text")}


def test_the_sheet_is_for_a_manager(folders):
    for folder in folders.values():
        sheet = re.sub(r"<[^>]*>", " ", re.search(r"<header.*</header>", html_of(folder), re.S)[0])
        assert re.search(r"advice sheet, 20\d\d-\d\d-\d\d", sheet)
        assert not re.search(r"--[a-z]|[a-z]=|percentile", sheet)
    assert "<h1>Cod, West, " in html_of(folders["collapsed"])


def test_no_note_is_said_twice_in_the_chapters_and_none_is_empty(folders):
    for name, folder in folders.items():
        page = html_of(folder)
        notes = re.findall(r"<li>([^<]+)</li>", page)
        assert [note for note in notes if notes.count(note) > 1] == []
        assert ("<h2>Sensitivity" in page) == (name in ("seven", "weak"))
        assert not re.search(r"</h2>\s*</section>", page)


def test_failed_checks_come_first_and_the_rest_are_folded(folders, made):
    chapter = html_of(folders["weak"]).partition("<h2>Diagnostics")[2]
    shown, _, rest = chapter.partition("<details>")
    checks = made["weak"].diagnostics.table
    assert re.findall(r"<td>(\w+)</td></tr>", shown) == list(checks.name[~checks.passed])
    assert rest.partition("</details>")[0].count("<tr>") == checks.passed.sum() + 1


def test_each_index_has_its_fit_its_residuals_and_its_hindcast(folders, made):
    tests = made["seven"].diagnostics.residual_tests.query("test == 'runs'")
    for number, (name, passed) in enumerate(zip(tests.series[:6], tests.passed, strict=False), 1):
        title = f"{name[:19]}…" if len(name) > 20 else name
        assert f"{title}: runs test {'passed' if passed else 'FAILED'}" in texts_in(
            folders["seven"] / f"series_{number}_residuals.svg"
        )
        assert name in texts_in(folders["seven"] / f"series_{number}_fit.svg")
    assert len(list(folders["seven"].glob("hindcast*.svg"))) == 7
    standard = {"process_deviations", "qq", "density_1", "retrospective", "retrospective_f", "hindcast", "residuals"}
    assert standard <= {path.stem for path in folders["one"].glob("*.svg")}


def test_the_axis_of_a_collapsed_stock_shows_its_status_and_its_whole_band(made):
    intervals = made["collapsed"].uncertainty
    ax, by_year = sf.plots.trajectory(intervals), intervals.trajectory
    low, high = ax.get_ylim()
    assert low <= by_year.b_over_b_msy_lower.clip(lower=0.01).min() < by_year.b_over_b_msy_upper.max() <= high
    heights = (ax.transData + ax.transAxes.inverted()).transform(
        [(0, made["collapsed"].status.b_over_b_msy), (0, 0.5), (0, 1)]
    )
    assert np.diff(heights[:, 1]).min() > 0.1


def test_the_kobe_plot_gives_the_share_of_the_draws_in_each_field(made):
    intervals = made["weak"].uncertainty
    drawn, model = intervals.samples, intervals.fit.model
    counts = pd.crosstab(drawn.b_over_b_msy < model.overfished_below, drawn.f_over_f_msy > 1, normalize=True)
    shown = {text.xy: text.get_text() for text in sf.plots.kobe(intervals).texts}
    assert (shown[0, 1], shown[1, 0]) == (f"{counts[True][True]:.0%}", f"{counts[False][False]:.0%}")


def test_process_deviations_find_the_shock_that_was_simulated():
    f, biomass = stocks.fishing(), [900.0]
    for year, rate in enumerate(f):
        now = biomass[-1]
        biomass.append((now + 0.4 * now * (1 - now / 1000) - rate * now) * (0.5 if year == 8 else 1))
    index = biomass[:-1] * np.random.default_rng(1).lognormal(0, 0.02, 30)
    history = stocks.history(f * biomass[:-1], index=index)
    exact = {"fixed": {"sigma": 0.02}}
    for model in (
        sf.BayesianModel(history, draws=100, **exact),
        sf.StateSpaceModel(history, steps_per_year=2, **exact),
    ):
        years, deviations = sf.plots.process_deviations(model.fit()).lines[-1].get_data()
        assert (years[deviations.argmin()], deviations.min()) == (2008, pytest.approx(np.log(0.5), abs=0.25))


def test_the_kobe_matrix_has_round_catches_and_colours(folders, made):
    catches = made["one"].kobe_matrix_round.table.catch.unique()
    assert set(np.diff(catches)) == {20}
    assert catches[0] == 0 < 1.2 * made["one"].reference_points.msy <= catches[-1]
    cells = re.findall(r'class="number shade-(\d)">(\d+)%', html_of(folders["one"]))
    assert len(cells) > 30
    assert all((int(shade) >= 2) == (int(share) >= 50) for shade, share in cells)


def test_every_estimate_of_msy_is_in_view(made):
    for assessment in made.values():
        low, high = sf.plots.msy_by_method(assessment).get_xlim()
        assert assessment.msy_by_method.msy.between(low, high).all()


def test_the_workbook_shows_labels_units_and_few_digits_over_its_keys(folders):
    book = openpyxl.load_workbook(folders["survey"] / "tables.xlsx")
    headings = {cell.value: cell.number_format for cell in book["projection"][1]}
    assert headings["b_over_b_msy_lower"].endswith('"B/Bmsy, lower limit"')
    assert headings["catch"].endswith('"Catch (1000 t)"')
    formats = dict(zip(headings, (cell.number_format for cell in book["projection"][2]), strict=True))
    assert (formats["year"], formats["f"], formats["p_both"]) == ("General", "0.0000", "0%")
    assert ("b_msy", "Bmsy", "1000 t") in {(row[0], *row[-2:]) for row in book["intervals"].values}
    assert book["verdict"]["A2"].alignment.wrap_text


def test_text_in_the_workbook_is_never_a_formula_a_number_or_a_link():
    texts = ["=1+1", "+A1", "-2", "@SUM(A1)", "{=A1}", "007", "1e5", "1/2", "https://example.org", "#N/A", "TRUE"]
    texts += ["<r><t>bold</t></r>", "<r>&</r>", "a_x0041_b", "マアジ"]
    content = workbook_bytes({"table": [{"=heading": text} for text in [*texts, "bell\x07\ufffe"]]})
    cells = [cell for (cell,) in openpyxl.load_workbook(io.BytesIO(content))["table"].iter_rows()]
    assert {(cell.data_type, cell.hyperlink) for cell in cells} == {("s", None)}
    assert [cell.value for cell in cells[:-1]] == ["=heading", *texts]
    assert content == workbook_bytes({"table": [{"=heading": text} for text in [*texts, "bell\x07\ufffe"]]})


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
    assert page.evaluate("[...document.images].every(image => image.alt && image.width > 150)")
    links = page.locator("nav a").all()
    assert len(links) >= 3
    assert all(page.locator(f"{link.get_attribute('href')} > h2").inner_text() == link.inner_text() for link in links)

    first, second, *_ = pypdf.PdfReader(io.BytesIO(page.pdf(prefer_css_page_size=True))).pages
    assert (float(first.mediabox.width), float(first.mediabox.height)) == pytest.approx((595, 842), abs=1)
    assert "Strength of the evidence" in " ".join(first.extract_text().split())
    assert second.extract_text().startswith("Contents")
    assert troubles == []
