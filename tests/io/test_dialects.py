"""Random histories in random dialects, and damaged files."""

import contextlib
import csv
import io

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import surplusfit as sf
from tests.io.test_aspic import aspic_text
from tests.io.test_reader import FORMS, save_workbook

dialects = st.fixed_dictionaries(
    {
        "separator": st.sampled_from(",;\t|"),
        "marks": st.sampled_from([(".", ""), (".", ","), (".", " "), (",", ""), (",", "."), (",", "\u00a0")]),
        "encoding": st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
        "ending": st.sampled_from(["\n", "\r\n", "\r"]),
        "headings": st.sampled_from(
            [
                ("year", "catch", "index"),
                ("Año", "Captura (t)", "CPUE"),
                ("Année", "Prises", "Indice d'abondance"),
                ("Tahun", "Tangkapan", "CPUE"),
            ]
        ),
        "case": st.sampled_from([str, str.upper, str.lower]),
        "gap": st.sampled_from(["", "NA", "-", "-999"]),
        "title": st.sampled_from([[], [["Catch and effort by year"]], [["Hake", "north"], []]]),
        "footer": st.sampled_from([[], [[], ["Source: a report of 2003"]]]),
        "order": st.permutations(range(3)),
        "reversed": st.booleans(),
        "across": st.booleans(),
        "quoting": st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    }
)


def written(years, catch, index, dialect, decimals=2):
    def number(value):
        decimal, thousands = dialect["marks"]
        return (
            dialect["gap"]
            if np.isnan(value)
            else f"{value:,.{decimals}f}".translate({ord("."): decimal, ord(","): thousands})
        )

    rows = [[str(year), number(taken), number(seen)] for year, taken, seen in zip(years, catch, index, strict=True)]
    rows = [list(map(dialect["case"], dialect["headings"])), *(rows[::-1] if dialect["reversed"] else rows)]
    rows = list(zip(*rows, strict=True)) if dialect["across"] else [[row[j] for j in dialect["order"]] for row in rows]
    text = io.StringIO()
    csv.writer(
        text, delimiter=dialect["separator"], lineterminator=dialect["ending"], quoting=dialect["quoting"]
    ).writerows([*dialect["title"], *rows, *dialect["footer"]])
    return io.BytesIO(text.getvalue().encode(dialect["encoding"]))


@settings(max_examples=400)
@given(
    dialect=dialects,
    first=st.integers(1900, 2020),
    decimals=st.integers(0, 4),
    rows=st.lists(st.tuples(st.floats(1, 1e7), st.floats(20, 1e4) | st.just(np.nan)), min_size=3, max_size=12),
)
def test_a_random_history_in_a_random_dialect_is_read_back_or_called_ambiguous(dialect, first, decimals, rows):
    catch, index = np.array([(950.0, 37.0), (950.0, 38.0), *rows]).T
    years = first + np.arange(len(catch))
    try:
        history = sf.read_history(written(years, catch, index, dialect, decimals))
    except sf.DataError as error:
        assert "--decimal" in str(error)
        assert decimals in (0, 3)
        history = sf.read_history(written(years, catch, index, dialect, decimals), decimal=dialect["marks"][0])
    assert history.years.tolist() == years.tolist()
    assert [*history.catch, *history.indices[0].values] == pytest.approx(
        [*catch, *index], abs=0.51 * 10**-decimals, nan_ok=True
    )


@given(dialect=dialects)
def test_a_bundled_series_gives_the_same_fit_however_it_is_saved(dialect):
    clean = sf.load_dataset("rose_shrimp")
    saved = sf.read_history(written(clean.years, clean.catch, clean.indices[0].values, dialect))
    assert sf.ObservationErrorModel(saved).fit().params.equals(sf.ObservationErrorModel(clean).fit().params)


damage = st.lists(
    st.tuples(
        st.floats(0, 1),
        st.integers(0, 12),
        st.binary(max_size=4) | st.sampled_from([b'"', b"\n", b",", b";", b" ", b"-", b"e99", b"1e999", b"nan"]),
    ),
    min_size=1,
    max_size=4,
)


def damaged(data, changes):
    for place, length, insert in changes:
        start = int(place * len(data))
        data = data[:start] + insert + data[start + length :]
    return io.BytesIO(data)


def assert_sound(history):
    """A cell that the damage emptied is an unknown catch, and is named as one."""
    unknown = np.isnan(history.catch)
    assert np.all(history.catch[~unknown] >= 0)
    assert unknown.any() == any("is unknown" in note for note in history.notes)


@settings(max_examples=800)
@given(
    text=st.sampled_from(list(FORMS.values())),
    changes=damage,
    options=st.sampled_from([{}, {"sum_records": True}, {"gear": "index"}]),
)
def test_damaged_text_raises_only_data_error(text, changes, options):
    with contextlib.suppress(sf.DataError):
        assert_sound(sf.read_history(damaged(text.encode(), changes), **options))


@settings(max_examples=400)
@given(changes=damage)
def test_a_damaged_aspic_file_raises_only_data_error(changes):
    with contextlib.suppress(sf.DataError):
        assert sf.read_aspic(damaged(aspic_text().encode(), changes)).dynamics == "continuous"


@pytest.fixture(scope="module", params=[".xlsx", ".xls", ".ods"])
def workbook(request, tmp_path_factory):
    rows = [["year", "catch"], *([2000 + n, n + 0.5] for n in range(9))]
    return save_workbook(tmp_path_factory.mktemp("books") / f"a{request.param}", {"Data": rows}).read_bytes()


@settings(max_examples=100)
@given(changes=damage, keep_length=st.booleans())
def test_a_damaged_workbook_raises_only_data_error(workbook, changes, keep_length):
    changes = [(place, len(insert) if keep_length else length, insert) for place, length, insert in changes]
    with contextlib.suppress(sf.DataError):
        assert_sound(sf.read_history(damaged(workbook, changes)))
