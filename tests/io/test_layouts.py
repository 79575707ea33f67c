"""Files as people keep them, each with its right reading. All the numbers are invented."""

import io
import re
import shlex
from pathlib import Path

import numpy as np
import pytest

import surplusfit as sf
from tests import reference
from tests.command import run, run_apart, run_json
from tests.io.test_reader import read, save_workbook

DATA = Path(__file__).parent / "data"
nan = np.nan
YEARS = np.arange(2001, 2009)
C = np.array([410, 520, 630, 580, 720, 650, 540, 490])
U = np.array([3.2, 3.0, 2.7, 2.5, 2.1, 1.9, 1.8, 2.0])
J = np.array([81, 77, 70, 66, 52, 49, 47, 55])
E = np.array([100, 130, 180, 190, 260, 255, 230, 200])
CV = np.array([0.21, 0.18, 0.25, 0.30, 0.22, 0.19, 0.27, 0.24])
LATE, EARLY = np.where(YEARS > 2002, U, nan), YEARS < 2005


def table(headings, *columns, below=""):
    rows = (",".join("" if cell != cell else str(cell) for cell in row) for row in zip(*columns, strict=True))
    return "\n".join([headings, *rows, below])


def check(history, catch=C, indices=(), effort=None, errors=None, says="", timing=None):
    assert list(history.catch) == pytest.approx(list(catch))
    assert [list(index.values) for index in history.indices] == [pytest.approx(list(i), nan_ok=True) for i in indices]
    if effort is not None:
        assert list(history.effort) == pytest.approx(list(effort))
    for index, own in zip(history.indices, errors or (), strict=errors is not None):
        seen = index.values > 0
        assert index.standard_errors[seen] == pytest.approx(np.broadcast_to(own, len(catch))[seen])
    if timing is not None:
        assert history.indices[0].timing[-1] == pytest.approx(timing, abs=0.01)
    assert says in " ".join(history.notes)


def shown(*words):
    """The history that the command line reads."""
    rows = run_json("read", *words)["history"]
    columns = {key: [nan if row[key] is None else row[key] for row in rows["table"]] for key in rows["table"][0]}
    history = sf.History.from_frame(columns)
    return sf.History(**{**vars(history), "notes": tuple(rows["notes"])})


FILES = {
    "01_merged_two_row_headings.xlsx": {"indices": [U, J]},
    "01b_fleet_over_same_headings.xlsx --catch B --catch D": {"indices": [(C - 100) / E, 100 / J]},
    "02_gear_total_rows.csv --gear Gear": {"catch": C[:4], "says": "as a total of other rows: rows 4, 7"},
    "03_interval_columns.csv": {"indices": [U]},
    "catch.csv --index-file 03c_month_in_index_file.csv": {"indices": [J]},
    "03d_predicted_columns.csv": {"indices": [U]},
    "04_spict_long.txt": {"indices": [J], "errors": [CV]},
    "catch.csv --index-file 05_long_index_gear_change.csv": {
        "indices": [np.where(EARLY, U, nan), np.where(EARLY, nan, J)],
        "errors": [0.2, 0.3],
    },
    "06_index_with_own_years.csv": {"indices": [LATE], "timing": 0.75},
    "06_index_with_own_years.csv --year timeC --catch obsC --index obsI": {"indices": [LATE], "timing": 0.75},
    "07_natural_scale_se.csv": {"indices": [100 * J], "errors": [CV], "says": "own scale"},
    "07b_cv_percent.csv": {"indices": [U], "errors": [[0.21, 0.18, 0.25, 0.6, 0.22, 0.09, 0.27, 0.24]]},
    "08b_partial_last_year.csv --sum-records": {"catch": [198, 198, 198, 36], "says": "3 months of 12"},
    "catch.csv --index-file 09_long_index.csv": {"indices": [U, J], "errors": [0.2, 0.3]},
    "10_catch_and_index_sheets.xlsx --sheet catch --index-file 10_catch_and_index_sheets.xlsx": {"indices": [U]},
    "11_aspic7.a7inp": {"indices": [U]},
    "12_year_month.csv --sum-records": {"catch": [198] * 3, "effort": [60] * 3},
    "12_year_month.csv": {"catch": [198] * 3, "effort": [60] * 3},
    "12b_decimal_quarters.csv --sum-records": {"catch": [40] * 3, "effort": [20] * 3},
    "13_bracketed_years.csv": {"says": "in Tonnes"},
    "13b_side_by_side.csv": {"indices": [LATE]},
    "13c_r_year_row_names.txt": {"indices": [U]},
    "13e_numbered_years_across.csv": {"indices": [U]},
    "13f_stock_smart_shape.xlsx --catch 3 --index 4": {"indices": [100 * J], "says": "in Metric Tons"},
    "14_cv1_cv2.csv": {"indices": [U, J], "errors": [CV, CV[::-1]]},
    "15_cp1251.csv": {"effort": E},
    "15c_gbk.csv": {"effort": E},
    "16_error_cell.xlsx": {"indices": [np.where(YEARS == 2004, nan, U)], "says": "as a missing value in: C5"},
}


@pytest.mark.parametrize("words", FILES)
def test_each_invented_file_has_its_right_reading(words, monkeypatch):
    monkeypatch.chdir(DATA)
    check(shown(*words.split()), **FILES[words])


@pytest.mark.parametrize("words", [words for words in FILES if not re.search(r"--(year|catch|gear)|inp$", words)])
def test_the_columns_that_read_prints_give_the_same_reading(words, monkeypatch):
    monkeypatch.chdir(DATA)
    guessed = run_json("read", *words.split())
    stated = [part for key, use in guessed["columns"].items() for part in ("--column", f"{key}={use}")]
    assert run_json("read", *words.split(), *stated)["data_hash"] == guessed["data_hash"]


@pytest.mark.parametrize(
    "words",
    [
        "17_one_fleets_effort.csv --catch trawl_catch --catch canoe_catch",
        "18_single_values_under_years.csv",
        "19_gap_outside_chosen_years.csv --first-year 2000",
        "20_parameter_block_below.csv",
    ],
)
def test_one_simulated_stock_gets_one_verdict_however_it_is_laid_out(words, monkeypatch):
    monkeypatch.chdir(DATA)
    fit = run_json("fit", *words.split())
    found = [fit["reference_points"]["msy"], fit["status"]["b_over_b_msy"], fit["status"]["f_over_f_msy"]]
    assert found == pytest.approx([1272, 0.825, 1.40], rel=0.01)


WITH_U, BOTH, FLEETS = {"indices": [U]}, {"indices": [U, J]}, ["trawl", "canoe"]
TWICE = np.tile(YEARS, 2)
LONG = (TWICE, ["spring"] * 8 + ["autumn"] * 8, [*U, *J])
KINDS = {
    "a label over unknown headings": (table(",,CPUE,\nYear,Catch,Trawl,Line", YEARS, C, U, J), BOTH),
    "years in the lower row": (
        table(",Catch,,,Survey\nYear,Net,Line,Total,Spring", YEARS, C - 9, [9] * 8, C, U),
        WITH_U,
    ),
    "upper headings repeated": (
        table("Year,Catch,CPUE,CPUE\n,All,North,South", YEARS, C, U, J),
        BOTH,
    ),
    "errors under each survey": (
        table("Year,Catch,Spring survey,,Autumn survey,\n,,Index,CV,Index,CV", YEARS, C, U, CV, J, CV[::-1]),
        {**BOTH, "errors": [CV, CV[::-1]]},
    ),
    "a title that names a series": (table(",Survey data,\nYear,Catch,CPUE", YEARS, C, U), WITH_U),
    "the years twice": (table("Year,Catch,,Year,CPUE", YEARS, C, [nan] * 8, YEARS, U), WITH_U),
    "the catch on the right": (
        table("Year,CPUE,Year,Catch", [*YEARS[2:], nan, nan], [*U[2:], nan, nan], YEARS, C),
        {"indices": [LATE]},
    ),
    "values before their times": (
        table("obsC,timeC,obsI,timeI", C, YEARS, [*U[2:], nan, nan], [*YEARS[2:] + 0.5, nan, nan]),
        {"indices": [LATE], "timing": 0.5},
    ),
    "a survey's own years": (
        table("Year,Catch,Survey year,Survey index", YEARS, C, [*YEARS[2:], nan, nan], [*U[2:], nan, nan]),
        {"indices": [LATE]},
    ),
    "a cruise's own years": (table("Año,Captura,Año crucero,CPUE", YEARS, C, YEARS[::-1], U[::-1]), WITH_U),
    "as pandas renames them": (
        table("Year,Catch,Unnamed: 2,Year.1,CPUE", YEARS, C, [nan] * 8, YEARS[::-1], U[::-1]),
        WITH_U,
    ),
    "blocks with no blank row": (table("year,catch", YEARS, C, below="BIOLOGY\n20,maxage\nage,length\n0,5\n1,20"), {}),
    "a kind and a name": (
        table(
            "year,type,name,value",
            [*YEARS, *TWICE],
            ["catch"] * 8 + ["index"] * 16,
            ["all"] * 8 + LONG[1],
            [*C, *U, *J],
        ),
        BOTH,
    ),
    "a survey's dates": (
        table("Year,Catch,Survey date,Survey index", YEARS, C, [f"{year}-10-02" for year in YEARS], U),
        {**WITH_U, "timing": 0.75},
    ),
    "effort with its own years": (
        table("Year,Catch,,Year,Effort", YEARS, C, [nan] * 8, YEARS[::-1], E[::-1]),
        {"effort": E},
    ),
    "one table below another": (table("Year,Catch", YEARS, C, below=table("\nYear,CPUE", YEARS, U)), WITH_U),
    "parameters above": (
        table("Species,Catch unit\nhake,t\nM,0.2\nFirst year,2001\n\nYEARS,catch,cpue", YEARS, C, U),
        WITH_U,
    ),
    "parameters right below": (table("year,catch,cpue", YEARS, C, U, below="M,0.2\nB0,5000\n20,oldest age"), WITH_U),
    "parameters under headings": (table("year,catch,cpue", YEARS, C, U, below="\nK,r\n9000,0.3"), WITH_U),
    "a parameter that is a year": (table("year,catch,cpue", YEARS, C, U, below="\n2009,year of advice"), WITH_U),
    "a blank row inside": (table("year,catch", YEARS[:4], C[:4], below=table("", YEARS[4:], C[4:])), {}),
    "marked years": (table("year,catch", [*YEARS[:5], "2006*", "2007p", "2008 (provisional)"], C), {}),
    "R's names for years": (table(",".join(["", *(f"X{year}" for year in YEARS)]), ["catch"], *C[:, None]), {}),
    "rows kept by R": (table("year,catch", range(11, 19), YEARS, C), {}),
    "a comment above": (table("# catch in tonnes, index from the survey\nyr,Y,I", YEARS, C, U), WITH_U),
    "a long table with the catch": (
        table("year,variable,value", TWICE, ["catch"] * 8 + ["cpue"] * 8, [*C, *U]),
        WITH_U,
    ),
    "a catch beside each survey": (table("year,survey,index,catch", *LONG, [*C, *C]), BOTH),
    "a change of vessel": (
        table("year,catch,vessel,cpue", YEARS, C, np.where(EARLY, "old", "new"), U),
        {"indices": [np.where(EARLY, U, nan), np.where(EARLY, nan, U)]},
    ),
    "a change of source": (table("year,catch,cpue,source", YEARS, C, U, np.where(EARLY, "FAO", "own")), WITH_U),
    "a CV after each index": (
        table("year,catch,cpue a,cv,cpue b,cv", YEARS, C, U, CV, J, CV[::-1]),
        {**BOTH, "errors": [CV, CV[::-1]]},
    ),
    "per cent, unmarked": (table("year,catch,cpue,CV", YEARS, C, U, 100 * CV), {**WITH_U, "errors": [CV]}),
    "tiny natural errors": (
        table("year,catch,cpue,cpue_se", YEARS, C, U / 1e3, CV * U / 1e3),
        {"indices": [U / 1e3], "errors": [CV]},
    ),
    "regions that sound like limits": (table("year,catch,index_upper_bay,index_n", YEARS, C, U, J), BOTH),
    "each fleet's days": (
        table("year,trawl (t),canoe (t),trawl_days,canoe_days", YEARS, C - 100, [100] * 8, E, J),
        {"indices": [(C - 100) / E, 100 / J]},
        {"catch": FLEETS},
    ),
    "one fleet's effort beside a total": (
        table("year,trawl catch,canoe catch,total catch,trawlers effort", YEARS, C - 100, [100] * 8, C, E),
        {"indices": [(C - 100) / E], "effort": E * C / (C - 100)},
    ),
    "a fleet's discards": (
        table("year,trawl landings,trawl discards,trawl effort", YEARS, C - 100, [100] * 8, E),
        {"effort": E},
        {"catch": ["trawl landings", "trawl discards"]},
    ),
    "a fleet's months": (
        table("year,trawl,canoe,trawl effort", TWICE, [*(C - 100) / 2] * 2, [50] * 16, [*E / 2] * 2),
        {"indices": [(C - 100) / E]},
        {"catch": FLEETS, "sum_records": True},
    ),
    "totals among months": (
        "year,month,catch\n"
        + "".join(f"{y},1,{c - 9}\n{y},2,9\n{y},Annual,{c}\n" for y, c in zip(YEARS, C, strict=True)),
        {},
        {"sum_records": True},
    ),
    "subtotals, and merged years": (
        "year,gear,catch\n"
        + "".join(f"{y},net,{c - 9}\n,Subtotal,{c - 9}\n,line,9\n,TOTAL,{c}\n" for y, c in zip(YEARS, C, strict=True)),
        {},
        {"gear": "gear"},
    ),
    "a total where there are no parts": (
        "year,gear,catch\n2001,Total,410\n2002,net,500\n2002,line,20\n2002,All gears,520",
        {"catch": C[:2]},
        {"gear": "gear"},
    ),
    "faults outside the span": (
        table("year,catch\n1990,about 5\n1990,-3", YEARS, C, below="2009 (to June),77"),
        {},
        {"first_year": 2001, "last_year": 2008},
    ),
}
for words in (
    "CPUE_lci,CPUE_uci",
    "CPUE 95% low,CPUE 95% high",
    "CPUE 2.5%,CPUE 97.5%",
    "CPUE (lower),CPUE (upper)",
    "CPUE_L95,CPUE_U95",
    "cpue_lo,cpue_hi",
):
    KINDS[words] = (table(f"year,catch,CPUE,{words}", YEARS, C, U, 0.5 * U, U + 3), WITH_U)
for words in ("index_pred,index_n", "Survey month,Survey stations", "CPUE fit,CPUE residual", "index_month,index_nobs"):
    KINDS[words] = (table(f"year,catch,index,{words}", YEARS, C, U, J, E), WITH_U)
for form in ("{}-{:02d}", "{}M{:02d}", "{}{:02d}", "{1}/{0}", "{}-Q{}"):
    times = [form.format(year, part) for part in (2, 3) for year in YEARS]
    KINDS[form] = (table("date,catch", times, [*C / 2] * 2), {}, {"sum_records": True})


@pytest.mark.parametrize("kind", KINDS)
def test_other_files_of_these_kinds(kind):
    text, right, *options = KINDS[kind]
    check(read(text, **next(iter(options), {})), **right)


@pytest.mark.parametrize(
    ("text", "right"),
    [
        (table("Year,SSB,n,Lower,Upper,Hauls,Depth", YEARS, U, J, U / 2, U * 3, E, E), WITH_U),
        (table("Year,Survey,Estimate,Upper", *LONG, [99] * 16), BOTH),
        (table("Year,Area,CPUE", *LONG), BOTH),
        (table("year,fleet,obs,se_log", TWICE, [1] * 8 + [2] * 8, LONG[2], [*CV, *CV]), {**BOTH, "errors": [CV, CV]}),
        (table("Year,Name,Index", TWICE, ["a", *[nan] * 7, "b", *[nan] * 7], LONG[2]), BOTH),
        (table("Year,Month,Survey,Value", TWICE, [4] * 8 + [10] * 8, *LONG[1:]), {**BOTH, "timing": 3.5 / 12}),
        (table("Year,Value", YEARS, U), WITH_U),
        (table("Year,Effort", YEARS, E), {"effort": E}),
    ],
)
def test_files_of_indices(text, right):
    check(read(table("year,catch", YEARS, C), index_file=io.StringIO(text)), **right)


# A file, the options with which it is first read, and its right reading under the first option that is then named.
ADVICE = {
    "--year": (table("when,catch", YEARS, C), "", {}),
    "--catch": (table("year,hake", YEARS, C), "", {}),
    "--catch, of a total": (table("year,Landings,Discards,Total removals", YEARS, C, [9] * 8, C + 9), "", {}),
    "--catch, repeated": (table("year,Catch,Catch", YEARS, C, J), "", {}),
    "--catch, of a group": (DATA / "13f_stock_smart_shape.xlsx", "", {"indices": [100 * J]}),
    "--catch, of a fleet": (DATA / "01b_fleet_over_same_headings.xlsx", "", {"catch": C - 100, "effort": E}),
    "--catch, of a row": (table(",".join(["", *map(str, YEARS)]), ["catch"] * 2, *zip(C, J, strict=True)), "", {}),
    "--effort": (table("year,catch,effort a,effort b", YEARS, C, E, J), "", {"effort": E}),
    "--effort, whose": (
        table("year,a,b,industrial effort", YEARS, [100] * 8, C - 100, E),
        "--catch a --catch b",
        {"indices": [(C - 100) / E]},
    ),
    "--effort, in a notice": (
        table("year,a,b,effort", YEARS, C - 100, [100] * 8, E),
        "--catch a --catch b",
        {"indices": [(C - 100) / E]},
    ),
    "--index, repeated": (table("year,catch,cpue,cpue", YEARS, C, U, J), "", WITH_U),
    "--index, between limits": (table("year,catch,cpue a,cpue b,cpue c", YEARS, C, U - 1, U, U + 1), "", WITH_U),
    "--total-mortality": (table("year,catch,z 1,z 2", YEARS, C, CV, CV), "", {}),
    "--errors": (
        table("year,catch,cpue,SE", YEARS, C, U, 0.2 * U),
        "",
        {**WITH_U, "errors": [0.2]},
    ),
    "--errors, in a notice": (table("year,catch,cpue,SE", YEARS, C, U, CV), "", {**WITH_U, "errors": [CV / U]}),
    "--errors, too large": (
        table("year,catch,index,se_index", YEARS, C, J, J * CV),
        "",
        {"indices": [J], "errors": [CV]},
    ),
    "--gear": (table("year,gear,catch", TWICE, LONG[1], [*C / 2] * 2), "", {}),
    "--sum-records": (table("year,catch", TWICE, [*C / 2] * 2), "", {}),
    "--stock": (table("year,stock,catch", *LONG[:2], [*C, *J]), "", {}),
    "--stock-column": (table("year,unit,catch", *LONG[:2], [*C, *J]), "--stock spring", {}),
    "--sheet": (DATA / "10_catch_and_index_sheets.xlsx", "", WITH_U),
    "--decimal": ("year;catch\n2001;410.000\n2002;520.000", "", {"catch": C[:2]}),
    "--first-year": (table("year,catch\n1990,5", YEARS, C), "", {}),
    "--last-year": (table("year,catch", YEARS, C, below="2009 (Jan-Jun),70"), "", {}),
    "--last-year, in a notice": (DATA / "08b_partial_last_year.csv", "--sum-records", {"catch": [198] * 3}),
}
OPTION = r"""--sum-records|--[a-z-]+ (?:"[^"]+"|[\w:]+)"""


@pytest.mark.parametrize("case", ADVICE)
def test_following_a_message_reads_the_file_rightly(case, tmp_path):
    (source, given, right), flag = ADVICE[case], case.partition(",")[0]
    if isinstance(source, str):
        (tmp_path / "a.csv").write_text(source)
        source = tmp_path / "a.csv"
    first = run("read", source, *given.split(), "--json")
    assert first.exit_code == (0 if "notice" in case else 2)
    said = first.stderr if first.exit_code else " ".join(shown(source, *given.split()).notes)
    advice = re.search(rf"(?={flag}\b(?!-| and))(?:{OPTION})(?: (?:{OPTION}))*", said.replace("with --catch, ", ""))
    check(shown(source, *given.split(), *shlex.split(advice[0])), **right)


@pytest.mark.parametrize(
    ("source", "wrong", "says", "mended"),
    [
        ("catch.csv", {"sheet": 1}, "Leave out --sheet", {}),
        ("16_error_cell.xlsx", {"encoding": "cp1252"}, "Leave out --encoding", {}),
        ("15_cp1251.csv", {"encoding": "utf-8"}, "Name its encoding with --encoding", {"encoding": "cp1251"}),
        ("catch.csv", {"stock": "hake"}, "or leave out --stock", {}),
        ("03_interval_columns.csv", {"index": "index", "sum_records": True}, "with --index-file", None),
    ],
)
def test_following_a_message_about_a_wrong_option(source, wrong, says, mended):
    with pytest.raises(sf.DataError, match=says):
        sf.read_history(DATA / source, **wrong)
    options = {**wrong, "index_file": DATA / source} if mended is None else mended
    assert sf.read_history(DATA / source, **options).catch.tolist() == C.tolist()


def test_a_code_page_that_garbles_the_headings_is_named_as_a_cause():
    data = table("Сезон,Добыча", YEARS, C).encode("cp1251")
    with pytest.raises(sf.DataError, match=r"--year \w.*--encoding cp1251"):
        sf.read_history(io.BytesIO(data))
    check(sf.read_history(io.BytesIO(data), encoding="cp1251", year="Сезон", catch="Добыча"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (table("year,catch", YEARS, C, below="\n20O9,5"), "is not a year"),
        ("year,catch\n2001,5\nnext,6\n2003,7", 'row 3: "next" is not a year'),
        (table("Year,Catch,,Year,CPUE", YEARS, C, [nan] * 8, YEARS[::-1], ["x", *U[1:]]), 'row 2: "x" under "CPUE"'),
        ("year,gear,catch\n2001,net,5\n2001,total,90", "row 3: this total is more than"),
    ],
)
def test_what_is_no_parameter_or_total_is_still_a_fault(text, message):
    with pytest.raises(sf.DataError, match=message):
        read(text, sum_records="gear" in text)


@pytest.mark.parametrize("suffix", [".xlsx", ".xls", ".ods"])
def test_sheets_for_the_catch_the_indices_and_their_errors(tmp_path, suffix):
    def sheet(heading, values):
        return [[None, "Year", heading], *([None, *row] for row in zip(YEARS.tolist(), values.tolist(), strict=True))]

    path = save_workbook(tmp_path / f"a{suffix}", {"u": sheet("A", U), "c": sheet("Hake", C), "e": sheet("A", CV)})
    history = sf.read_history(io.BytesIO(path.read_bytes()), sheet="c", catch="C", index_sheet="u", se_sheet=3)
    check(history, indices=[U], errors=[CV])


def test_an_error_cell_in_an_old_workbook_is_named(tmp_path):
    import xlwt

    book = xlwt.Workbook()
    book.add_sheet("empty")
    sheet = book.add_sheet("data")
    for i, row in enumerate([["year", "catch", "cpue"], [2001, 5, 2], [2002, 6]]):
        for j, cell in enumerate(row):
            sheet.write(i, j, cell)
    sheet.row(2).set_cell_error(2, "#DIV/0!")
    book.save(tmp_path / "a.xls")
    check(sf.read_history(tmp_path / "a.xls"), catch=[5, 6], indices=[[2, nan]], says="missing value in: C3")


@pytest.mark.parametrize("words", [words for words in FILES if "aspic" not in words])
def test_the_tidy_table_reads_back_with_no_options(words, monkeypatch, tmp_path):
    monkeypatch.chdir(DATA)
    before = run_json("read", *words.split(), "--out", tmp_path / "tidy.csv")["history"]
    after = run_json("read", tmp_path / "tidy.csv")["history"]
    assert after["table"] == [pytest.approx(row) for row in before["table"]]
    assert after["catch_unit"] == before["catch_unit"]


def test_read_draws_each_series_and_writes_over_nothing(tmp_path):
    (path := tmp_path / "a.csv").write_text(text := table("Year,Catch,CPUE", YEARS, np.arange(8), LATE))
    assert re.search(r"catch +2001 to 2008 +8 +0 to 7.00 +\|▁▂▃▄▅▆▇█\|.*\|  █", run("read", path).stdout, re.DOTALL)
    assert (run("read", path, "--out", path).exit_code, path.read_text()) == (2, text)


@pytest.mark.parametrize("name", ["01_merged_two_row_headings.xlsx", "11_aspic7.a7inp"])
def test_read_loads_no_fitting_library(name):
    done = run_apart("read", DATA / name, env={"PYTHONPROFILEIMPORTTIME": "1"})
    loaded = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert (done.returncode, "numpy" in loaded) == (0, True)
    assert not loaded & {"pandas", "lmfit", "statsmodels", "numba", "matplotlib", "scipy"}


def test_aspic_7_gives_its_bounds_and_held_values_and_refuses_the_rest():
    text = (DATA / "11_aspic7.a7inp").read_text()
    model = sf.read_aspic(io.StringIO(text.replace("8.00E-01  1", "8.00E-01  0")))
    assert (model.initial_depletion, model.bounds["msy"], model.bounds["f_msy"]) == (0.8, (15, 2.5e6), (0.002, 20))
    for old, new, named in (("YLD", "EFT", "EFT"), ("SSE", "MAP", "MAP"), ("penalty  0", "penalty  1", "penalty")):
        with pytest.raises(sf.DataError, match=named):
            sf.read_aspic(io.StringIO(text.replace(old, new)))
    assert run_json("fit", DATA / "11_aspic7.a7inp")["reference_points"]["msy"] > 15


@reference.needed
def test_cmsy_priors_are_a_batchs_settings(tmp_path):
    lines = reference.real_file("cmsy_Stocks_Catch_EU_1.csv").read_text().splitlines()
    (tmp_path / "a.csv").write_text("\n".join([lines[0], *(line for line in lines if "anb-78ab" in line)]))
    settings = reference.real_file("cmsy_Stocks_ID_EU_8.csv")
    batch = run_json("batch", tmp_path / "a.csv", "--settings", settings, "--out", tmp_path / "out", "--jobs", 1)
    (row,), (results,) = batch["table"], (tmp_path / "out" / "stocks").glob("*/results.json")
    assert (row["first_year"], row["curve"], row["outcome"]) == (1997, "schaefer", "assessed")
    assert batch["settings"]["by_stock"]["anb-78ab"]["priors"] == {
        "r": [0.29, 0.66],
        "initial_depletion": [0.35, 0.65],
        "depletion": [0.35, 0.65],
    }
    assert 0.29 / 2 < row["f_msy"] < 0.66 / 2
    assert re.search(r"not used: Region.*intb\.low", batch["notes"][0]) and results.exists()
