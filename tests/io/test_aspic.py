import io

import pytest

import surplusfit as sf
from tests import reference, stocks


def aspic_text(mode="FIT", model="LOGISTIC YLD SSE", penalty="0d0", flags="0 1 1 1 1"):
    """A simulated stock: catch and effort, and an index at the start of the year with one gap."""
    mean, start = (stocks.contrasted(dynamics="continuous", timing=timing) for timing in ("mean", 0.0))
    lines = [
        f"{mode} ## mode",
        "'A test stock'",
        model,
        "2",
        "500 90",
        "0 1000",
        "1d-8",
        "3d-8 6",
        "1d-4 12",
        "8d0",
        penalty,
    ]
    lines += [
        "2",
        "1d0 0.5d0",
        "0.9",
        "100",
        "700",
        "1d-3 1d-3",
        flags,
        "10 1000",
        "100 1d5",
        "12345",
        "30",
        '"Fleet" ## title',
        "CE",
    ]
    lines += [
        f"{year} {catch / rate:.10E} {catch:.10f}"
        for year, catch, rate in zip(mean.years, mean.catch, mean.indices[0].values, strict=True)
    ]
    lines += [
        '"Survey"',
        "I0",
        *(
            f"{year} {-1 if year == 1995 else 3 * value}"
            for year, value in zip(start.years, start.indices[0].values, strict=True)
        ),
    ]
    return "\n".join([*lines, "", "Notes may follow."])


def read(**changes):
    return sf.read_aspic(io.StringIO(aspic_text(**changes)))


@pytest.mark.parametrize(
    "changes", [{}, {"flags": "1 0 1 1 1"}, {"model": "GENFIT YLD SSE 30 70 50 8d0"}, {"mode": "BOT", "penalty": "1d0"}]
)
def test_a_file_becomes_a_model_that_returns_the_simulated_stock(changes):
    fit = read(**changes).fit()
    assert list(fit.params[["r", "K", "B0", "q_Fleet", "q_Survey"]]) == pytest.approx(
        [0.4, 1000, 900, 0.002, 0.006], rel=1e-4
    )
    assert (fit.history.name, dict(fit.model.weights)) == ("A test stock", {"Fleet": 1, "Survey": 0.5})


def test_held_values_are_fixed():
    assert dict(read(flags="0 1 0 0 1").fixed) == {"K": 700, "q_Fleet": 0.001}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"model": "LOGISTIC EFT SSE"}, "line 3: EFT"),
        ({"model": "FOX YLD LAV"}, "line 3: LAV"),
        ({"model": "GENGRID YLD SSE 30 60 5 8"}, "GENGRID"),
        ({"penalty": "1", "flags": "1 1 1 1 1"}, "penalty on B1 > K"),
        ({"mode": "ASPIC-V9"}, "line 1.*ASPIC 5"),
        ({"flags": "0 1 1"}, "line 18"),
    ],
)
def test_what_surplusfit_does_not_have_is_refused_by_name(changes, message):
    with pytest.raises(sf.DataError, match=message):
        read(**changes)


@reference.needed
def test_run_3_asks_for_least_absolute_values():
    with pytest.raises(sf.DataError, match="least absolute values"):
        sf.read_aspic(reference.real_file("aspic_bet_run3.inp"))
