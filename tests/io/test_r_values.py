"""Times, texts and large integers in R files, which are written here byte by byte, and changes inside rdata."""

import io
import struct
import sys

import pytest
import rdata.parser._parser
import rdata.parser._xdr

import surplusfit as sf
from surplusfit.errors import MachineError
from surplusfit.messages import key_of

YEARS = list(range(2001, 2013))
LATIN_1, UTF_8 = 1 << 14, 1 << 15
HOUR = 3600


def integers(*values):
    return struct.pack(f">{len(values)}i", *values)


def vector(kind, count, content, attributes):
    if not attributes:
        return integers(kind, count) + content
    pairs = (integers(0x402, 1, 9, len(name)) + name.encode() + value for name, value in attributes.items())
    return integers(kind | 0x200, count) + content + b"".join(pairs) + integers(254)


def texts(*words, flags=0):
    return vector(16, len(words), b"".join(integers(9 | flags, len(word)) + word for word in words), {})


def doubles(values, attributes=None, form="d"):
    return vector(14, len(values), struct.pack(f">{len(values)}{form}", *values), attributes)


def frame(columns, encoding=b"UTF-8", flags=0):
    header = b"X\n" + integers(3, 0x40300, 0x30500, len(encoding)) + encoding
    attributes = {"names": texts(*columns, flags=flags), "class": texts(b"data.frame")}
    return header + vector(19, len(columns), b"".join(columns.values()), attributes)


PLAIN = {b"year": doubles(YEARS), b"catch": doubles([100] * 12)}


def read(content):
    return sf.read_history(io.BytesIO(content))


def dated(hours_after_utc_new_year, zone):
    """Each year has 365 days, and every fourth from 1972 one more."""
    seconds = [((year - 1970) * 365 + (year - 1969) // 4) * 24 * HOUR for year in YEARS]
    attributes = {"class": texts(b"POSIXct", b"POSIXt")}
    if zone is not None:
        attributes["tzone"] = texts(zone)
    times = doubles([second + hours_after_utc_new_year * HOUR for second in seconds], attributes)
    return read(frame({**PLAIN, b"year": times}))


def zone_notes(history):
    keys = ("input_files.no_time_zone", "input_files.unknown_time_zone")
    return [note for note in history.notes if key_of(note) in keys]


@pytest.mark.parametrize(
    ("zone", "hours"),
    [(b"Europe/Oslo", -1), (b"Pacific/Auckland", -13), (b"UTC", 0), (b"America/Lima", 5)],
)
def test_midnight_on_new_years_day_is_in_the_new_year_in_its_own_zone(zone, hours):
    history = dated(hours, zone)
    assert (history.years.tolist(), zone_notes(history)) == (YEARS, [])


def test_the_last_evening_of_a_year_west_of_greenwich_stays_in_that_year():
    assert dated(3, b"America/Lima").years.tolist() == [year - 1 for year in YEARS]


@pytest.mark.parametrize("zone", [None, b"", b"Nowhere/Known", b"Europe"])
def test_a_year_that_depends_on_a_zone_that_is_not_known_gets_a_note(zone):
    (note,) = zone_notes(dated(-1, zone))
    assert (note.values["heading"], note.values["time"]) == ("year", "2000-12-31 23:00")
    assert note.values.get("zone") == (zone.decode() if zone else None)


@pytest.mark.parametrize("hours", [0, 24 * 165 - 1], ids=["dates made in UTC", "the middle of June"])
def test_times_with_no_zone_get_no_note_where_it_cannot_matter(hours):
    history = dated(hours, b"")
    assert (history.years.tolist(), zone_notes(history)) == (YEARS, [])


@pytest.mark.parametrize(
    ("name", "written_in", "header", "flags"),
    [
        ("campaña", "cp1252", b"CP1252", 0),
        ("съёмка", "cp1251", b"CP1251", 0),
        ("模式", "gbk", b"CP936", 0),  # these bytes are valid UTF-8 too
        ("campaña", "utf-8", b"CP1252", 0),
        ("campaña", "utf-8", b"ANSI_X3.4-1968", 0),
        ("campaña", "utf-8", b"unknown", 0),
        ("campaña", "utf-8", b"CP936", UTF_8),
        ("campaña", "latin-1", b"CP1251", LATIN_1),
    ],
)
def test_text_is_read_by_its_mark_or_else_in_the_encoding_of_the_header(name, written_in, header, flags):
    columns = {**PLAIN, f"index_{name}".encode(written_in): doubles([2.5] * 12)}
    assert read(frame(columns, header, flags)).indices[0].name == name


def test_integer64_is_read_with_its_gaps_and_codes():
    def integer64(values):
        return doubles(values, {"class": texts(b"integer64")}, form="q")

    catches = [100, 0, 3_000_000_000, *[7] * 9]
    history = read(frame({**PLAIN, b"catch": integer64(catches), b"cpue": integer64([-(2**63), -999, *[4] * 10])}))
    assert history.catch.tolist() == catches
    assert history.indices[0].values.tolist() == pytest.approx([float("nan")] * 2 + [4] * 10, nan_ok=True)


def without_the_package(patch):
    patch.setitem(sys.modules, "rdata.parser", None)


def without_the_module(patch):
    patch.setitem(sys.modules, "rdata.parser._xdr", None)


def without_the_class(patch):
    patch.delattr(rdata.parser._xdr, "ParserXDR")


def without_a_method(patch):
    patch.delattr(rdata.parser._xdr.ParserXDR, "_parse_array_values")


def with_other_arguments(patch):
    patch.setattr(rdata.parser._xdr.ParserXDR, "__init__", lambda self, file: None)


def with_a_limit_passed_by(patch):
    """Sound files would still be read, but nothing would count their numbers."""
    parser = rdata.parser._parser.Parser
    patch.setattr(parser, "parse_double_array", lambda self: parser._parse_array(self, "float64"))


def with_other_values(patch):
    patch.setattr(rdata.parser._parser, "mask_na_values", lambda values, fill_value: values)


CHANGES = [
    without_the_package,
    without_the_module,
    without_the_class,
    without_a_method,
    with_other_arguments,
    with_a_limit_passed_by,
    with_other_values,
]


@pytest.mark.parametrize("change", CHANGES)
def test_a_change_inside_rdata_is_blamed_on_it_and_stops_no_other_file(change, monkeypatch, tmp_path):
    (tmp_path / "hake.rds").write_bytes(frame(PLAIN))
    (tmp_path / "cod.csv").write_text("year,catch\n2001,5\n2002,6\n")
    assert list(sf.read_histories(tmp_path)) == ["cod", "hake"]
    change(monkeypatch)
    with pytest.raises(MachineError, match=r"installed rdata package \(\d.*file is not at fault.*pip install"):
        sf.read_history(tmp_path / "hake.rds")
    with pytest.warns(sf.SurplusfitWarning, match="rdata"):
        histories = sf.read_histories(tmp_path)
    assert (histories["cod"].catch.tolist(), list(histories.errors)) == ([5, 6], ["hake"])


def test_a_file_that_is_cut_short_is_still_blamed():
    with pytest.raises(sf.DataError, match="is damaged") as caught:
        read(frame(PLAIN)[:-40])
    assert not isinstance(caught.value, MachineError)
