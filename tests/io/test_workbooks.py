"""Formulas that were never calculated, and hidden sheets."""

import io
import re
import zipfile

import openpyxl
import pytest
import xlsxwriter
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import CoveredTableCell, Table, TableCell, TableRow
from odf.text import P

import surplusfit as sf
from surplusfit.io.formats import sheet_parts
from surplusfit.messages import key_of

NO_VALUE, ZERO = "input_files.formulas_without_value", "input_files.formulas_stored_as_zero"
ROWS = [["year", "catch"], [2001, 5], [2002, 6], [2003, "=B3+1"], [2004, "=B4+1"]]


def saved(book):
    book.save(file := io.BytesIO())
    return io.BytesIO(file.getvalue())


def by_openpyxl(sheets, hidden=(), state="hidden"):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = state if name in hidden else "visible"
        for row in rows:
            sheet.append(row)
    return saved(book)


def by_xlwt(sheets, hidden=()):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        sheet.visibility = int(name in hidden)
        for i, row in enumerate(rows):
            for j, cell in enumerate(row):
                sheet.write(i, j, xlwt.Formula(cell[1:]) if str(cell).startswith("=") else cell)
    return saved(book)


BLANKS = {"empty": TableCell, "merged": CoveredTableCell}


def by_odfpy(sheets):
    book = OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(sheet := Table(name=name))
        for row in rows:
            sheet.addElement(line := TableRow())
            for value in row:
                if value in BLANKS:
                    cell = BLANKS[value]()
                elif not isinstance(value, str):
                    cell = TableCell(valuetype="float", value=value)
                elif value.startswith("="):
                    cell = TableCell(formula=f"of:{value}")
                else:
                    cell = TableCell(valuetype="string")
                    cell.addElement(P(text=value))
                line.addElement(cell)
    return saved(book)


def edited(file, edit, part="xl/worksheets/sheet1.xml"):
    with zipfile.ZipFile(file) as old, zipfile.ZipFile(result := io.BytesIO(), "w") as new:
        for name in old.namelist():
            new.writestr(name, edit(old.read(name)) if name == part else old.read(name))
    return io.BytesIO(result.getvalue())


def named_cells(history):
    return {key_of(note): note.values["cells"] for note in history.notes if "cells" in note.values}


@pytest.mark.parametrize("write", [by_openpyxl, by_xlwt, by_odfpy])
def test_formulas_with_no_stored_value_are_named(write):
    history = sf.read_history(write({"other": [["=1+1"]], "data": ROWS}))
    assert (history.catch.tolist(), named_cells(history)) == ([5, 6], {NO_VALUE: ("B4", "B5")})


def test_empty_and_merged_cells_count_towards_the_letter_of_a_cell_in_an_ods_file():
    history = sf.read_history(by_odfpy({"data": [["empty", "merged", *row] for row in ROWS]}))
    assert named_cells(history) == {NO_VALUE: ("D4", "D5")}


@pytest.mark.parametrize(
    ("cell", "is_named"),
    [
        (b'<c r="B5"><f>B4+1</f></c>', True),
        (b'<c r="B5" s="0"><f t="shared" si="0"/><v/></c>', True),
        (b'<c t="str" r="B5">\n <f>B4+1</f>\n</c>', True),
        (b'<c r="B5"><f>B4+1</f><v>8</v></c>', False),
        (b'<c r="B5"><f t="shared" si="0"/><v>8</v></c>', False),
        (b'<c r="B5" t="str"><f>IF(B4&gt;0,"",1)</f><v></v></c>', False),
    ],
)
@pytest.mark.parametrize("prefix", [b"", b"x:"])
def test_each_way_to_write_a_formula_in_a_sheet_that_is_read_in_pieces(cell, is_named, prefix, monkeypatch):
    def edit(xml):
        xml = re.sub(rb'<c r="B5".*?</c>', cell, xml)
        return re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x=") if prefix else xml

    monkeypatch.setattr(sheet_parts, "_PIECE_BYTES", 7)
    history = sf.read_history(edited(by_openpyxl({"data": [*ROWS[:3], [2003, 7], [2004, 8]]}), edit))
    assert named_cells(history) == ({NO_VALUE: ("B5",)} if is_named else {})


def test_a_zero_in_place_of_a_result_is_named_until_the_workbook_has_been_calculated():
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(ROWS):
            sheet.write_row(number, 0, row)
    assert named_cells(sf.read_history(io.BytesIO(file.getvalue()))) == {ZERO: ("B4", "B5")}
    calculated = edited(file, lambda xml: xml.replace(b' fullCalcOnLoad="1"', b""), "xl/workbook.xml")
    assert named_cells(sf.read_history(calculated)) == {}


@pytest.mark.parametrize(
    ("rows", "cell"), [([[2001, "=2+3"], [2002, "=3+3"]], "B2"), ([[2001, 5], ["=A2+1", 6]], "A3")]
)
def test_an_error_that_formulas_may_have_caused_names_them(rows, cell):
    with pytest.raises(sf.DataError, match=f"formula with no stored value.*in: {cell}"):
        sf.read_history(by_openpyxl({"data": [ROWS[0], *rows]}))


OLD, NEW = [ROWS[0], [2001, 1], [2002, 2]], ROWS[:3]


@pytest.mark.parametrize("write", [by_openpyxl, by_xlwt, lambda *given: by_openpyxl(*given, state="veryHidden")])
def test_a_hidden_sheet_is_passed_over_unless_it_is_asked_for(write):
    def catches(**options):
        return sf.read_history(write({"old": OLD, "new": NEW}, ["old"]), **options).catch.tolist()

    assert (catches(), catches(sheet="old"), catches(sheet=1), catches(sheet=2)) == ([5, 6], [1, 2], [1, 2], [5, 6])


def test_the_error_that_asks_for_a_sheet_suggests_no_hidden_one():
    with pytest.raises(sf.DataError, match=r"sheets hake and cod\. .*--sheet hake"):
        sf.read_history(by_openpyxl({"old": OLD, "hake": NEW, "cod": NEW}, ["old"]))


def test_a_hidden_sheet_is_read_with_a_note_where_no_other_has_a_table():
    history = sf.read_history(by_openpyxl({"cover": [["Hake"]], "data": NEW}, ["data"]))
    assert history.catch.tolist() == [5, 6]
    assert key_of(history.notes[0].values["parts"][-1]) == "input_files.hidden_sheets"


def test_a_hidden_sheet_does_not_stand_in_for_a_visible_table_with_unknown_headings():
    with pytest.raises(sf.DataError, match=r"no column of years.*hidden sheet \(old\)"):
        sf.read_history(by_openpyxl({"old": OLD, "new": [["when", "hake"], *NEW[1:]]}, ["old"]))
