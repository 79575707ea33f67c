import datetime
import io
import math
import zipfile

import numpy as np
import pandas as pd
import pytest

import surplusfit as sf
from surplusfit.io.formats import grid
from tests import reference

nan = math.nan


def read(text, encoding_of_file="utf-8", **options):
    return sf.read_history(io.BytesIO(text.encode(encoding_of_file)), **options)


def numbers(history):
    return [history.years.tolist(), history.catch.tolist(), *(index.values.tolist() for index in history.indices)]


FORMS = {
    "plain": "year,catch,index\n1998,1200.5,2.5\n1999,0,1.75\n2000,950,1.5\n",
    "semicolons and decimal commas": "Año;Captura (t);CPUE\r\n1998;1.200,5;2,5\r\n1999;0;1,75\r\n2000;950;1,5\r\n",
    "declared separator": "sep=;\nannée;prises;indice\n1998;1 200,5;2,5\n1999;0;1,75\n2000;950;1,5",
    "quoted thousands": 'YEAR,Total Catch,Survey\r1998,"1,200.5",2.5\r1999,0,1.75\r2000,950,1.5\r',
    "quoted decimal commas": 'ano,capturas,índice\n1998,"1200,5","2,5"\n1999,0,"1,75"\n2000,950,"1,5"\n',
    "tabs": "Tahun\tHasil Tangkapan (ton)\tIndeks\n2000\t950\t1.5\n1998\t1200.5\t2.5\n1999\t0\t1.75\n",
    "aligned": (
        "Hake, 1998 to 2000\n\nYear   Catch (t)   Catch rate\n1998     1 200.5         2.5\n1999        "
        "   0        1.75\n2000         950         1.5\n"
    ),
    "single spaces": "# year catch index\n1998 1200.5 2.5\n1999 0 1.75\n2000 950 1.5\n",
    "R row names": '"year" "catch" "index"\n"1" 1998 1200.5 2.5\n"2" 1999 0 1.75\n"3" 2000 950 1.5\n',
    "title, blanks, total and source": (
        "Catch by "
        "year,,,,\nM,0.2,,,\n,,,,\n,year,,catch,index\n,1998,,1200.5,2.5\n,,,,\n"
        ",1999,,0,1.75\n,2000,,950,1.5\n,Total,,2150.5,\nSource: the ministry,,,,\n"
    ),
    "unlabelled total": "year,catch,index\n1998,1200.5,2.5\n1999,0,1.75\n2000,950,1.5\n,2150.5,\n",
    "row numbers called index": "index,year,catch,cpue\n0,1998,1200.5,2.5\n1,1999,0,1.75\n2,2000,950,1.5\n",
    "a row of units": "year,catch,index\n,t,kg/h\n1998,1200.5,2.5\n1999,0,1.75\n2000,950,1.5\n",
    "years across": "Hake\nYear,1998,1999,2000\nCatch,1200.5,0,950\nIndex,2.5,1.75,1.5\n",
    "years across, no corner": ",2000,1999,1998,Total\nCatch,950,0,1200.5,2150.5\nIndex,1.5,1.75,2.5,\n",
    "full-width digits": "year,catch,index\n１９９８,１２００．５,2.5\n1999,0,1.75\n2000,950,1.5\n",
    "seasons": "season,catch,index\n1998/99,1200.5,2.5\n1999/00,0,1.75\n2000-2001,950,1.5\n",
    "dates": "date,catch,index\n1998-12-31,1200.5,2.5\n31/12/1999,0,1.75\n2000-01-01T00:00:00,950,1.5\n",
    "years as reals": ",catch,index\n1998.0,1.2005e3,2.5\n1999.0,0,1.75\n2000.0,950,1.5\n",
    "empty years at the ends": "year,catch,index\n1997,,\n1998,1200.5,2.5\n1999,0,1.75\n2000*,950,1.5\n2001,NA,NA\n",
    "money is not catch": (
        "year,catch value (USD),catch,index,index_upper_ci\n1998,7,1200.5,2.5,\n1999,7,0,1.75,\n2000,7,950,1.5,\n"
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_ordinary_forms_read_as_the_clean_file(form):
    assert numbers(read(FORMS[form])) == [[1998, 1999, 2000], [1200.5, 0, 950], [2.5, 1.75, 1.5]]


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac_roman", "cp850"]
)
def test_usual_encodings_keep_their_accents(encoding):
    assert read("Año,Captura,Índice\n1,5,2.5\n2,6,7\n", encoding).indices[0].name == "Índice"


def test_it_says_how_it_read_each_column_and_keeps_the_units():
    history = read("n,Year,Catch (t),Effort [days],remark\n1,2001,5,2,a\n2,2002,6,3,b\n3,2003,7,4,c\n")
    assert history.notes[1:] == (
        '"n": a row number, not used.',
        '"Year": the year.',
        '"Catch (t)": catch, in t.',
        '"Effort [days]": effort, in days.',
        '"remark": not used.',
    )
    assert (history.catch_unit, history.effort_unit) == ("t", "days")


@pytest.mark.parametrize("gap", ["", "NA", "-", "n/a", "-1", "−1", "-999", "0", "#N/A"])
def test_gaps_in_an_index(gap):
    assert numbers(read(f"year,catch,index\n1,5,2.5\n2,6,{gap}\n3,7,4\n"))[2] == pytest.approx(
        [2.5, nan, 4], nan_ok=True
    )


def test_a_gap_in_aligned_text_is_placed_by_position():
    history = read("year  catch  index_a  index_b\n2001      5      2.5      7.5\n2002      6               8.5\n")
    assert numbers(history)[2:] == [pytest.approx([2.5, nan], nan_ok=True), [7.5, 8.5]]


def test_a_falling_index_of_whole_numbers_is_no_row_number():
    assert numbers(read("year,catch,index\n1,5,3\n2,6,2\n3,7,1\n"))[2] == [3, 2, 1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("year,catch\n", "no rows of data"),
        ("1990,5,2\n1991,6,3\n", "no row of headings"),
        ("when,catch\n1,5\n2,6\n", "--year"),
        ("year,commercial,recreational\n1,5,2\n", "--catch"),
        ("year,catch,landings\n1,5,2\n", '"catch" and "landings" could each be the catch'),
        ("year,catch,effort a,effort b\n1,5,2,3\n", "--effort"),
        ("year;catch\n1;19.304\n2;950\n", 'row 2: "19.304".*could be 19304 or 19.304.*--decimal'),
        ('year,catch\n1,"19,304"\n2,950\n', "--decimal"),
        ("year,catch\n1,1.304\n2,950\n", "--decimal"),
        ("year;catch\n1;1,5\n2;2,5\n3;2.5\n", 'row 4: "2.5".*decimal comma'),
        ("year,catch,index\n1,5,2\n2,6,5,3\n", "row 3: there are more values than headings"),
        ("year,catch\n1976,5\n1977,-99\n1978,6\n", "row 3: the catch for 1977 is negative"),
        ("year,catch\n1978,6\n1976,5\n1977,-2\n", "row 4: the catch for 1977 is negative"),
        ("year,catch\n1976,5\n1978,6\n", "row 3: the year 1977 is missing"),
        ("year,catch\n1976,5\n1976,6\n", "row 3: the year 1976 appears twice"),
        ("year,catch\n1976,5\n1977,about 6\n", 'row 3: "about 6" under "catch" is not a number'),
        ("year,catch\n1976,5\n1977,6¹\n", "is not a number"),
        ("year,catch\n1976,5\n1977,7\n1978 or so,6\n", "row 4.*is not a year"),
        ("year,catch\n1976,5\n1977,7\n,6\n", "row 4: the year is empty"),
        ('year,catch,note\n1976,5,"a\n1977,6,b\n1978,6,b\n', "row 2: a quotation mark"),
        ('year,catch,note\n1976,5,"a\n1977,6,b\n', "row 2: a quotation mark"),
        ("year catch index\n1976 5 2\n1977 6\n", "row 3: a value is missing"),
        ("stock,year,catch\na,1,5\nb,1,6\n", "--stock"),
        ("<html><table><tr><td>1</td></tr></table>", "web page"),
    ],
)
def test_doubt_and_faults_stop_the_reader_with_the_place_and_the_mend(text, message):
    with pytest.raises(sf.DataError, match=message):
        read(text)


def test_a_doubtful_number_is_settled_by_the_option_or_by_the_rest_of_the_file():
    assert read("year;catch\n1;19.304\n", decimal=",").catch[0] == 19304
    assert read("year;catch\n1;19.304\n", decimal=".").catch[0] == 19.304
    assert read("year;catch;index\n1;19.304;0,5\n").catch[0] == 19304
    assert read("year,catch\n1,19.304\n2,20\n").catch[0] == 19.304


def test_fleets_are_summed_with_factors_and_units():
    text = "year,commercial (t),recreational (kg),discards\n1,100,5000,40\n2,200,0,20\n"
    for catch in (
        ["commercial", "recreational", "discards:0.15"],
        {"commercial": 1, "recreational": 1, "discards": 0.15},
    ):
        assert read(text, catch=catch).catch.tolist() == pytest.approx([111, 203])
    with pytest.raises(sf.DataError, match='row 3: the catch under "b" is empty'):
        read("year,a,b\n1,1,1\n2,1,\n", catch=["a", "b"])


def test_biomass_is_brought_to_the_unit_of_the_catch():
    index = read("year,catch (t),biomass (kt)\n1,5,2.5\n").indices[0]
    assert (index.absolute, index.values[0]) == (True, 2500)


def test_separate_files_are_joined_on_the_year():
    files = {
        "index_file": io.StringIO("Year;LL;PS\n2003;7,5;\n2002;6,5;1\n2009;1;1\n"),
        "se_file": io.StringIO("year,PS,LL\n2002,0.3,0.2\n2003,,0.1\n"),
    }
    long_line, seine = read("year,catch\n2001,5\n2002,6\n2003,7\n", **files).indices
    assert [*long_line.values, *long_line.standard_errors, seine.standard_errors[1]] == pytest.approx(
        [nan, 6.5, 7.5, nan, 0.2, 0.1, 0.3], nan_ok=True
    )


def test_effort_is_standardised_by_each_gears_relative_catch_rate():
    # Nets catch 10 and then 5 a day, lines a quarter of that.
    text = "year,gear,catch,effort\n1,net,60,6\n1,Net,40,4\n1,line,20,8\n2,net,50,10\n2,line,5,4\n"
    assert read(text, gear="gear").effort.tolist() == pytest.approx([12, 11])
    assert read(text, gear="gear", standard_gear="line").effort.tolist() == pytest.approx([48, 44])
    assert numbers(read(text, sum_records=True)) == [[1, 2], [120, 55]]
    with pytest.raises(sf.DataError, match="--gear gear"):
        read(text)


def test_a_long_table_gives_one_stock_or_all_and_keeps_the_faults_apart():
    text = "stock,year,catch\na,1,5\na,2,6\nb,1,7\nb,1,8\nc,1,9\n"
    assert read(text, stock="C").catch.tolist() == [9]
    with pytest.warns(sf.SurplusfitWarning):
        histories = sf.read_histories(io.StringIO(text))
    assert (list(histories), list(histories.errors)) == (["a", "c"], ["b"])


def test_a_data_frame_is_read_like_a_file():
    frame = pd.DataFrame(
        {"Captura (t)": [5, 6, 7], "CPUE": pd.array([2.5, None, 1.5], "Float64")}, index=[2001, 2002, 2003]
    )
    assert numbers(sf.read_history(frame)) == [
        [2001, 2002, 2003],
        [5, 6, 7],
        pytest.approx([2.5, nan, 1.5], nan_ok=True),
    ]


def save_workbook(path, sheets):
    if path.suffix == ".xls":
        import xlwt

        book = xlwt.Workbook()
        for name, rows in sheets.items():
            sheet = book.add_sheet(name)
            for i, row in enumerate(rows):
                for j, cell in enumerate(row):
                    if cell is not None:
                        sheet.write(i, j, cell)
        book.save(path)
    else:
        with pd.ExcelWriter(path) as writer:
            for name, rows in sheets.items():
                pd.DataFrame([dict(enumerate(row)) for row in rows], dtype=object).to_excel(
                    writer, sheet_name=name, header=False, index=False
                )
    return path


@pytest.mark.parametrize("suffix", [".xlsx", ".xls", ".ods"])
def test_workbooks(tmp_path, suffix):
    table = [[None], [None, "Hake"], [None, "Year", "Catch", "CPUE"], [None, 2001, 19.304, 2.5], [None, 2002, 6, None]]
    path = save_workbook(
        tmp_path / f"a{suffix}", {"About": [["Notes", "by the ministry"], ["on hake", "and cod"]], "Data": table}
    )
    assert numbers(sf.read_history(path)) == [[2001, 2002], [19.304, 6], pytest.approx([2.5, nan], nan_ok=True)]
    path = save_workbook(tmp_path / f"b{suffix}", {"Hake": table, "Cod": [*table, [None, 2003, "x", 1]]})
    with pytest.raises(sf.DataError, match=r"Hake and Cod\. Choose one, as in --sheet Hake"):
        sf.read_history(path)
    with pytest.raises(sf.DataError, match='row 6: "x"'):
        sf.read_history(path, sheet="cod")


def test_dates_in_a_workbook_are_years(tmp_path):
    rows = [["Year", "Catch"], [datetime.datetime(2001, 1, 1), 5], [datetime.date(2002, 6, 30), 6]]
    assert sf.read_history(save_workbook(tmp_path / "a.xlsx", {"Data": rows})).years.tolist() == [2001, 2002]


def test_files_past_the_limits_are_refused(tmp_path):
    import openpyxl

    with open(tmp_path / "large.csv", "wb") as file:
        file.truncate(grid.MAX_BYTES + 1)
    with (
        zipfile.ZipFile(tmp_path / "bomb.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/sheet.xml", "w") as file,
    ):
        for _ in range(201):
            file.write(bytes(10**6))
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1000000"] = "year", 1
    book.save(tmp_path / "stray.xlsx")
    (tmp_path / "years.csv").write_text("year,catch\n" + "".join(f"{year},1\n" for year in range(5000)))
    (tmp_path / "indices.csv").write_text(
        "year,catch," + ",".join(f"index_{n}" for n in range(201)) + "\n1" + ",2" * 202
    )
    (tmp_path / "line.csv").write_text("1," * 10**6)
    for path in tmp_path.iterdir():
        with pytest.raises(sf.DataError, match="limit"):
            sf.read_history(path)


@reference.needed
def test_the_spanish_files():
    latin, numbered = (sf.read_history(reference.real_file(name)) for name in ("es_Datos3.csv", "es_Control1_NO.csv"))
    assert (len(latin), latin.years[0], latin.catch[1], [index.name for index in latin.indices]) == (
        25,
        1990,
        94,
        ["CPUEdat"],
    )
    assert (numbered.years.tolist(), numbered.catch[0], [index.name for index in numbered.indices]) == (
        list(range(1, 21)),
        0,
        ["CPUE"],
    )


@reference.needed
def test_the_cod_file_has_six_timed_indices():
    cod = sf.read_history(reference.real_file("ices_Cod.6a.Data.csv"))
    assert len(cod) == 40
    assert [np.nanmax(index.timing) for index in cod.indices] == [0.125, 0.625, 0.875, 0.875, 0.125, 0.125]


@reference.needed
def test_the_three_jabba_files():
    catch, indices, errors = (reference.real_file(f"jabba_{part}SWO_SA.csv") for part in ("Catch", "cpue", "se"))
    history = sf.read_history(catch, index_file=indices, se_file=errors)
    assert (
        pytest.approx(pd.read_csv(indices).to_numpy()[:, 1:], nan_ok=True)
        == np.array([index.values for index in history.indices]).T
    )
    assert (
        pytest.approx(pd.read_csv(errors).to_numpy()[:, 1:], nan_ok=True)
        == np.array([index.standard_errors for index in history.indices]).T
    )


@reference.needed
def test_the_indonesian_trips():
    path = reference.real_file("id_data_kembung_karangantu.csv")
    totals = pd.read_csv(path).groupby("tahun")[["berat", "Jumlah Hari"]].sum()
    assert sf.read_history(path, gear="jenis_api").catch.tolist() == totals.berat.tolist()
    assert sf.read_history(path, sum_records=True).effort.tolist() == pytest.approx(totals["Jumlah Hari"].tolist())


@reference.needed
def test_the_european_table():
    histories = reference.european_stocks()
    assert (len(histories), list(histories.errors)) == (393, ["Pect_jac_AD"])
