import bz2
import gzip
import io
import lzma
import struct

import numpy as np
import pandas as pd
import pytest
import rdata

import surplusfit as sf
from surplusfit.io.formats import grid
from tests.io.test_layouts import CV, LATE, YEARS, C, J, U, check

FRAME = pd.DataFrame({"year": YEARS, "catch": C * 1.0, "cpue": LATE})
SPICT = {
    "obsC": C * 1.0,
    "timeC": YEARS * 1.0,
    "obsI": [U[2:], J * 1.0],
    "timeI": [YEARS[2:] + 0.75, YEARS * 1.0],
    "stdevfacI": [np.ones(6), 10 * CV],
    "dteuler": 0.25,
}
HEADER = b"X\n" + struct.pack(">3i", 2, 0x40000, 0x20300)


@pytest.mark.parametrize("compression", ["gzip", "bzip2", "xz", None])
def test_a_data_frame(tmp_path, compression):
    frame = FRAME.assign(stock=pd.Categorical(["hake"] * 8))
    rdata.write_rds(tmp_path / "a.rds", frame, compression=compression)
    check(history := sf.read_history(tmp_path / "a.rds"), indices=[LATE])
    assert history.name == "hake"


def test_data_with_gaps_give_one_assessment_from_every_format(tmp_path, noisy):
    frame = noisy.to_frame().round(3)
    frame.loc[[0, 1, 9, 29], "index"] = np.nan
    frame.to_csv(tmp_path / "a.csv", index=False)
    frame.to_excel(tmp_path / "a.xlsx", index=False)
    rdata.write_rds(tmp_path / "plain.rds", frame, compression=None)
    with_na = (
        (tmp_path / "plain.rds").read_bytes().replace(struct.pack(">d", np.nan), bytes.fromhex("7FF00000000007A2"))
    )
    assert with_na.count(bytes.fromhex("7FF00000000007A2")) == 4
    (tmp_path / "a.rds").write_bytes(with_na)
    options = {"state_space": False, "model_options": {"draws": 100}}
    found = [sf.assess(sf.read_history(tmp_path / f"a.{suffix}"), **options) for suffix in ("csv", "xlsx", "rds")]
    assert len({(result.verdict, result.advice) for result in found}) == 1
    assert found[0].advice > 0


def test_years_as_row_names(tmp_path):
    rdata.write_rds(tmp_path / "a.rds", FRAME.set_index(pd.Index(YEARS)).drop(columns="year"))
    check(sf.read_history(tmp_path / "a.rds"), indices=[LATE])


def test_a_spict_list_keeps_its_times_and_factors(tmp_path):
    rdata.write_rds(tmp_path / "a.rds", SPICT)
    history = sf.read_history(tmp_path / "a.rds")
    check(history, indices=[LATE, J], timing=0.75, says="not used: dteuler")
    assert history.indices[1].timed.sd_factors == pytest.approx(10 * CV)


def test_spicts_quarterly_catches_get_its_default_interval(tmp_path):
    times = 2001 + np.arange(32) / 4
    rdata.write_rds(tmp_path / "a.rds", {"obsC": np.repeat(C / 4, 4), "timeC": times, "obsI": U, "timeI": YEARS * 1.0})
    check(sf.read_history(tmp_path / "a.rds"), indices=[U])


def test_the_objects_of_a_workspace_are_chosen_like_sheets(tmp_path):
    rdata.write_rda(path := tmp_path / "a.RData", {"pol": {"hake": SPICT}, "cod": FRAME, "M": 0.2})
    with pytest.raises(sf.DataError, match=r"pol\$hake and cod.*--sheet"):
        sf.read_history(path)
    check(sf.read_history(path, sheet="hake"), indices=[LATE, J])
    check(sf.read_history(path, sheet="cod"), indices=[LATE])


def text(word):
    return struct.pack(">2i", 9, len(word)) + word


def sequence(length):
    """R's compact form of 1:n."""
    names = b"".join(struct.pack(">2i", 2, 1) + text(word) for word in (b"compact_intseq", b"base"))
    return (
        struct.pack(">i", 238)
        + names
        + struct.pack(">5i", 2, 13, 1, 13, 254)
        + struct.pack(">2i3di", 14, 3, length, 1, 1, 254)
    )


@pytest.mark.long
@pytest.mark.parametrize(
    "content",
    [
        pytest.param(lambda: HEADER + sequence(2e9), id="a sequence of billions"),
        pytest.param(lambda: HEADER + struct.pack(">2i", 14, 2**31 - 1), id="a vector of billions"),
        pytest.param(
            lambda: HEADER + struct.pack(">2i", 19, 10**6) + struct.pack(">i", 254) * 10**6, id="many objects"
        ),
        pytest.param(lambda: gzip.compress(HEADER + bytes(grid.MAX_BYTES), 1), id="gzip"),
        pytest.param(lambda: bz2.compress(bytes(10**6)) * 201, id="bzip2"),
        pytest.param(lambda: lzma.compress(bytes(10**6)) * 201, id="xz"),
    ],
)
def test_the_limits_hold_for_what_a_small_file_asks_for(content):
    with pytest.raises(sf.DataError, match="limit"):
        sf.read_history(io.BytesIO(content()))


def test_code_in_a_file_is_no_table():
    call = HEADER + struct.pack(">2i", 6, 1) + text(b"quit") + struct.pack(">i", 254)
    with pytest.raises(sf.DataError, match="holds no data frame"):
        sf.read_history(io.BytesIO(call))
