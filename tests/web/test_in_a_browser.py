"""The page as a user meets it."""

import io
import json
import zipfile

import openpyxl
import pypdf
import pytest

import surplusfit as sf
from surplusfit._formatting import significant
from tests import stocks
from tests.command import run
from tests.web.serving import PATIENCE

pytestmark = pytest.mark.long

HISTORY = stocks.contrasted(observation_error=0.1)
ROWS = [(int(row.year), round(row.catch, 1), round(row["index"], 4)) for _, row in HISTORY.to_frame().iterrows()]


def table(*headings, more=lambda row: ()):
    return "\n".join("\t".join(map(str, line)) for line in (headings, *((*row, *more(row)) for row in ROWS)))


def messy_workbook():
    book = openpyxl.Workbook()
    catches, surveys = book.active, book.create_sheet("Campañas")
    catches.title = "Capturas"
    for row in (["Merluza del sur (datos simulados)"], [], [None, "Año", "Captura (t)", "Notas"]):
        catches.append(row)
    surveys.append(["Año", "Índice de abundancia"])
    for year, catch, index in ROWS:
        catches.append([None, year, str(catch).replace(".", ","), "revisado" if year % 7 == 0 else None])
        surveys.append([year, index])
    catches.append([None, "Total", sum(row[1] for row in ROWS)])
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


@pytest.fixture
def tabs(browser, server):
    """Opens the page in a new tab. No tab may have an error, or ask another server for anything."""
    context, troubles = browser.new_context(), []
    context.set_default_timeout(1000 * PATIENCE)
    context.on("request", lambda sent: sent.url.startswith((server.address, "data:")) or troubles.append(sent.url))

    def new(language="en"):
        page = context.new_page()
        for event in ("pageerror", "dialog"):
            page.on(event, lambda happened: troubles.append(happened))
        page.on("console", lambda said: "status of 4" in said.text or troubles.append(said.text))
        page.goto(f"{server.address}?language={language}")
        return page

    yield new
    context.close()
    assert troubles == []


def drop(page, name, content):
    page.set_input_files("#files", {"name": name, "mimeType": "application/octet-stream", "buffer": content})
    page.wait_for_selector("#reading:not([data-pending])")


def paste(page, text):
    page.fill("#cells", text)
    page.click("#cells ~ button")
    page.wait_for_selector("#reading:not([data-pending])")


def finished(page, selector="#folder"):
    page.wait_for_selector(selector)
    page.wait_for_selector("#progress", state="detached")


def set_folded(page, **texts):
    for name, text in texts.items():
        page.evaluate("id => { document.getElementById(id).closest('details').open = true }", name.replace("__", "-"))
        page.fill(f"#{name.replace('__', '-')}", text)


def fits_every_width(page):
    for width in (360, 1280):
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate("document.documentElement.scrollWidth") == width


def downloaded(page, selector):
    with page.expect_download() as download:
        page.click(selector)
    return download.value.path()


def test_from_a_messy_workbook_to_a_sheet_and_a_folder_that_repeats_the_run(tabs, tmp_path):
    page = tabs("es")
    fits_every_width(page)
    drop(page, "merluza.xlsx", messy_workbook())
    assert "Capturas y Campañas" in page.inner_text("#question")
    fits_every_width(page)
    page.click(".question button")
    page.wait_for_selector(".charts")
    assert page.locator(".charts figure").count() == 2
    page.fill("#field-natural_mortality", "0,2")
    page.click("#run")
    finished(page)
    fits_every_width(page)
    assert page.locator("article img").count() == 4
    verdict = page.inner_text("article .verdict p")

    paper = page.context.new_page()
    paper.set_content(downloaded(page, "#sheet").read_text(encoding="utf-8"))
    assert (paper.inner_text(".verdict p"), paper.locator(".translation").count()) == (verdict, 1)
    assert len(pypdf.PdfReader(io.BytesIO(paper.pdf(prefer_css_page_size=True))).pages) == 1
    assert "verdict" in openpyxl.load_workbook(io.BytesIO(downloaded(page, "#workbook").read_bytes())).sheetnames

    zipfile.ZipFile(downloaded(page, "#folder")).extractall(tmp_path)
    folder = tmp_path / "merluza-1"
    again = run("run", folder / "run.toml", "--out", tmp_path / "again", "--language", "en")
    assert "changed" not in again.stderr
    on_the_page, by_command = (
        json.loads((at / "results.json").read_bytes()) for at in (folder / "report", tmp_path / "again")
    )
    assert on_the_page["settings"]["natural_mortality"] == 0.2
    for key in ("data_hash", "settings", "advice", "status", "reference_points", "verdict"):
        assert on_the_page[key] == by_command[key]

    page.click("nav a[lang=en]")
    assert page.inner_text("article .verdict p") == by_command["verdict"]
    finished(page)


def test_a_wrong_role_is_corrected_and_the_new_run_stands_beside_the_last(tabs):
    page = tabs()
    paste(page, table("year", "catch", "stn", "cpue", more=lambda row: [100 + row[0] % 7 * 9 - row[0] % 4]))
    assert [page.get_by_role("combobox", name=name, exact=True).input_value() for name in ("stn", "cpue")] == [
        "ignore",
        "index",
    ]
    page.click("#run")
    finished(page, "article")
    page.get_by_role("combobox", name="stn", exact=True).select_option("survey")
    page.get_by_role("combobox", name="cpue", exact=True).select_option("ignore")
    page.fill("#field-max_age", "20")
    page.click("#run")  # with no press of the button that reads again
    finished(page, "#comparison")
    assert 'the index is "stn"' in page.inner_text("article .verdict")
    assert "stn" in page.inner_text(".charts")
    columns = {"year": "year", "catch": "catch", "stn": "survey"}
    expected = sf.assess(sf.read_history(io.StringIO(table("year", "catch", "stn")), columns=columns), max_age=20)
    rows = page.locator("#comparison table").first.locator("tbody tr").all_inner_texts()
    assert [row.split("\t")[0] for row in rows] == ["Run 1", "Run 2"]
    assert rows[1].split("\t")[-1] == significant(expected.advice)
    assert "Oldest age has changed from the default to 20." in page.inner_text("#comparison")
    fits_every_width(page)


def test_a_bad_file_and_a_bad_field_are_explained_in_the_users_language(tabs):
    page = tabs("fr")
    drop(page, "photo.csv", bytes(range(256)) * 9)
    assert "photo.csv" in page.inner_text(".alert")
    assert page.locator(".alert [lang=en]").count() == 0
    assert not page.is_visible("#run")
    page = tabs()
    paste(page, table("year", "catch", "index").replace(str(ROWS[3][1]), "n.d. (fire)", 1))
    assert 'row 5: "n.d. (fire)" under "catch" is not a number' in page.inner_text(".alert")
    page = tabs()
    paste(page, table("year", "catch", "index"))
    page.locator("[name=survey_biomass]").nth(1).fill("52.000")
    page.fill("#field-natural_mortality", "25")
    page.click("#run")
    page.wait_for_selector(".fault")
    assert page.locator(".fault").all_inner_texts() == [
        "The value must be a rate per year above zero, such as 0.2, and not a percentage.",
        '"52.000" could be read in two ways. Write 52000 or 52.0000.',
    ]
    assert (page.input_value("#field-natural_mortality"), page.is_visible("#results")) == ("25", False)


def start_a_long_run(page):
    page.click("button[value=bluefish_simulated]")
    page.wait_for_selector(".charts")
    set_folded(page, field__draws="20000", field__chains="16")
    page.click("#run")
    page.wait_for_selector("#status:has-text('Fitting')")


def run_a_short_one(page):
    set_folded(page, field__draws="", field__chains="")
    page.click("#run")
    finished(page, "article .verdict")


def test_two_tabs_work_at_once_and_a_cancel_loses_only_its_own_job(tabs):
    slow, quick = tabs(), tabs("pt")
    start_a_long_run(slow)
    paste(quick, table("ano", "captura", "indice"))
    quick.click("#run")
    slow.click("#cancel")
    slow.wait_for_selector(".alert:has-text('cancelled')")
    finished(quick)
    assert "estoque" in quick.inner_text("article")
    run_a_short_one(slow)
    assert "bluefish_simulated" in slow.inner_text("article")


def test_a_killed_worker_is_reported_and_replaced(tabs, server):
    page = tabs()
    start_a_long_run(page)
    for worker in server.workers():
        worker.kill()
    page.wait_for_selector(".alert:has-text('stopped from outside')")
    run_a_short_one(page)
    assert page.locator(".alert").count() == 0


def tab_to(page, selector):
    for _ in range(80):
        page.keyboard.press("Tab")
        if page.evaluate("selector => document.activeElement.matches(selector)", selector):
            return
    raise AssertionError(f"The keyboard does not reach {selector}.")


def test_by_keyboard_alone(tabs):
    page = tabs()
    tab_to(page, "button[value=arabian_shrimp]")
    page.keyboard.press("Enter")
    page.wait_for_selector(".charts")
    fields = "[...document.querySelectorAll('input:not([type=hidden]), select')]"
    unnamed = f"{fields}.filter(e => !e.labels.length && !e.ariaLabel).length"
    assert page.evaluate(unnamed) == 0
    tab_to(page, "#field-natural_mortality")
    page.keyboard.type("0.4\n")
    finished(page)
    assert page.evaluate("document.activeElement.id") == "results"
    tab_to(page, "#sheet")
    with page.expect_download() as download:
        page.keyboard.press("Enter")
    assert download.value.suggested_filename == "arabian_shrimp-1-advice_sheet.html"


def test_the_buttons_for_the_sensitivity_runs_and_the_closed_loop(tabs, tmp_path):
    page = tabs()
    paste(page, table("year", "catch", "index"))
    page.click("#run")
    finished(page, "#sensitivity")
    page.click("#sensitivity")
    finished(page, "#sensitivity-runs")
    assert "The production curve" in page.inner_text("#sensitivity-runs")
    set_folded(page, loop__procedures="rb; constant", loop__runs="10")
    page.click("#test")
    finished(page, "#closed-loop")
    fits_every_width(page)
    on_the_page = page.locator("#closed-loop tbody tr").first.inner_text().split()
    zipfile.ZipFile(downloaded(page, "#folder")).extractall(tmp_path)
    assert " ".join(on_the_page) in " ".join(run("run", tmp_path / "stock-1/closed_loop.toml").stdout.split())


def test_the_uses_that_were_set_outlast_an_index_file_and_a_change_of_language(tabs):
    catches = "year,catch,discards\n" + "".join(f"{year},{catch},{year % 7 + 1}\n" for year, catch, _ in ROWS)
    indices = "year,survey\n" + "".join(f"{year},{index}\n" for year, _, index in ROWS)
    page = tabs()
    drop(page, "hake.csv", catches.encode())
    page.get_by_role("combobox", name="discards", exact=True).select_option("catch")
    page.fill("#field-natural_mortality", "0.3")
    with page.expect_navigation():
        page.click("a[lang=fr]")
    assert page.get_attribute("html", "lang") == "fr"
    assert page.input_value("#field-natural_mortality") == "0.3"

    page.evaluate("document.getElementById('field-index_file').closest('details').open = true")
    page.set_input_files("#field-index_file", {"name": "i.csv", "mimeType": "text/csv", "buffer": indices.encode()})
    with page.expect_navigation():
        page.click("#read")
    page.wait_for_selector("#reading:not([data-pending])")
    assert page.get_by_role("combobox", name="discards", exact=True).input_value() == "catch"
    page.click("#run")
    finished(page)
    with zipfile.ZipFile(downloaded(page, "#folder")) as folder:
        results = json.loads(folder.read(next(name for name in folder.namelist() if name.endswith("results.json"))))
    first = results["history"]["table"][0]
    assert (first["catch"], first["index_survey"]) == pytest.approx((ROWS[0][1] + ROWS[0][0] % 7 + 1, ROWS[0][2]))


def test_a_second_tab_on_the_same_stock_sends_the_uses_that_it_shows(tabs):
    first, second = tabs(), tabs()
    paste(first, table("year", "catch", "survey A", "survey B", more=lambda row: [round(row[2] + row[0] % 3, 3)]))
    second.goto(first.url)
    first.get_by_role("combobox", name="survey A", exact=True).select_option("ignore")
    for page in (first, second):
        with page.expect_navigation():
            page.click("#read")
        page.wait_for_selector("#reading:not([data-pending])")
    assert [page.locator(".charts figure").count() for page in (first, second)] == [2, 3]


def test_a_run_file_warns_of_changed_data_and_its_columns_can_be_corrected(tabs):
    settings = b'[data]\nfile = "a.csv"\ndata_hash = "0"\n[data.columns]\nyr = "year"\nlandings = "catch"\n'
    files = {"run.toml": settings, "a.csv": table("year", "catch", "index").encode()}
    page = tabs()
    page.set_input_files("#files", [{"name": name, "mimeType": "text/plain", "buffer": files[name]} for name in files])
    page.wait_for_selector("#reading:not([data-pending]) .alert")
    page.click("#read")
    page.click("#run")
    finished(page, "article")
    assert "The data have changed" in page.inner_text("article")
