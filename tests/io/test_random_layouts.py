"""Random histories in random mixes of the layouts, and a short run of damaged files."""

import csv
import io
import itertools

import numpy as np
import pytest
from hypothesis import event, given, settings
from hypothesis import strategies as st

import surplusfit as sf
from tests import fuzzing

mixes = st.fixed_dictionaries(
    {
        "shape": st.sampled_from(
            ["plain", "two rows", "side by side", "stacked", "across", "long", "long file", "file"]
        ),
        "fleets": st.sampled_from(["", "total", "effort"]),
        "errors": st.sampled_from(["", "cv", "CV (%)", "SE"]),
        "limits": st.booleans(),
        "above": st.sampled_from(
            [[], [["Hake, north"]], [["M", "0.2"], ["Catch unit", "t"], []], [["# catch", "index"]]]
        ),
        "below": st.sampled_from(
            [[], [[], ["GROWTH"], ["20", "oldest age"]], [["M", "0.2"]], [[], ["Source: a report"]]]
        ),
        "nuisance": st.sets(st.sampled_from(["code", "copy", "rate", "total", "sample size"])),
        "provisional": st.booleans(),
        "separator": st.sampled_from(",;\t"),
    }
)


def columns_of(catch, indices, cv, mix):
    """By group, the columns of the catch and of each index; and the indices that they should give."""
    landed, effort = np.round(0.7 * catch, 1), np.round(catch[::-1] + 5, 1)
    removals = {"Catch": catch}
    if mix["fleets"]:
        removals = {"Trawl catch": landed, "Line catch": np.round(catch - landed, 1), "Total catch": catch}
    if mix["fleets"] == "effort":
        removals["Trawl effort"] = effort
    groups = {"": removals}
    for name, values in zip(("North", "South"), indices, strict=False):
        groups[name] = own = {"CPUE": values}
        if mix["limits"]:
            own |= {"CPUE lower": np.round(values / 2, 2), "CPUE upper": np.round(values * 1.7, 2)}
        if mix["errors"]:
            own[mix["errors"]] = {"cv": cv, "CV (%)": np.round(100 * cv), "SE": np.round(cv * values, 4)}[mix["errors"]]
    return groups, [landed / effort] * (mix["fleets"] == "effort")


def with_nuisances(groups, catch, kinds, random):
    """Add columns that are no indices, under headings that do not give them away."""
    surveys = [part for name, part in groups.items() if name]
    for part in surveys:
        values, count = part["CPUE"], len(catch)
        possible = {
            "code": (random.choice(["zone", "survey area", "seas"]), np.full(count, random.integers(1, 9))),
            "copy": (random.choice(["CPUE scaled", "draft"]), np.round(values * random.choice([1, 0.5, 1000]), 3)),
            "rate": (random.choice(["index U", "ratio"]), np.round(catch / values, 4)),
            "sample size": (random.choice(["nets", "N", "vessels seen"]), random.integers(20, 200, count)),
        }
        if part is surveys[0]:
            headings = {kind: heading for kind, (heading, _) in possible.items()}
        part |= {headings[kind]: own + 0 * values for kind, (_, own) in possible.items() if kind in kinds}
    if "total" in kinds and len(surveys) > 1:
        groups[""]["Combined index"] = np.round(sum(part["CPUE"] for part in surveys), 2)


def rows_of(years, columns, gaps=True):
    cells = [["" if np.isnan(value) else f"{value:.4f}" for value in column] for column in columns]
    return [list(row) for row in zip(years, *cells, strict=True) if gaps or row[1]]


def laid_out(years, groups, shape):
    """The rows of the main file, and of any file of indices."""
    named = {group: {f"{group} {key}".strip(): own for key, own in part.items()} for group, part in groups.items()}
    flat = {key: own for part in named.values() for key, own in part.items()}
    plain = [["Year", *flat], *rows_of(years, flat.values())]
    blocks = [[["Year", *part], *rows_of(years, part.values(), gaps=False)] for part in named.values()]
    surveys = {group: part for group, part in groups.items() if group}
    long = [["Year", "Survey", *groups["North"]]]
    long += [[row[0], name, *row[1:]] for name, part in surveys.items() for row in rows_of(years, part.values(), False)]
    if shape == "two rows":
        upper = [group if at == 0 else "" for group, part in groups.items() for at in range(len(part))]
        return [["", *upper], ["Year", *(key for part in groups.values() for key in part)], *plain[1:]], None
    if shape == "side by side":
        rows = itertools.zip_longest(*blocks)
        return [
            [c for own, b in zip(row, blocks, strict=True) for c in [*(own or [""] * len(b[0])), ""]] for row in rows
        ], None
    if shape == "long":
        by_year = {row[0]: row[1:] for row in blocks[0]}
        unseen = [[year, "North", *[""] * len(groups["North"])] for year in years if all(r[0] != year for r in long)]
        return [[*row, *by_year[row[0]]] for row in long + unseen], None
    beside = [[row[0], *row[len(blocks[0][0]) :]] for row in plain]
    return {
        "plain": (plain, None),
        "stacked": ([row for block in blocks for row in [*block, []]], None),
        "across": (list(zip(*plain, strict=True)), None),
        "long file": (blocks[0], long),
        "file": (blocks[0], beside),
    }[shape]


def saved(rows, mix):
    text = io.StringIO()
    csv.writer(text, delimiter=mix["separator"]).writerows([*mix["above"], *rows, *mix["below"]])
    return io.StringIO(text.getvalue())


@pytest.mark.long
@settings(max_examples=600)
@given(mix=mixes, seed=st.integers(0, 10**6), count=st.integers(8, 14), surveys=st.integers(1, 2))
def test_a_random_history_in_a_random_layout_is_read_back_or_refused(mix, seed, count, surveys):
    random = np.random.default_rng(seed)
    years = random.integers(1950, 2010) + np.arange(count)
    catch = np.round(random.uniform(10, 5000, count), 1)
    indices = np.round(random.uniform(50, 900, (surveys, count)), 2)
    for values in indices:
        values[: random.integers(0, 3)] = np.nan
    cv = np.round(random.uniform(0.1, 0.5, count), 2)
    labels = [*map(str, years[:-1]), f"{years[-1]}" + " (provisional)" * mix["provisional"]]
    groups, rates = columns_of(catch, indices, cv, mix)
    with_nuisances(groups, catch, mix["nuisance"], random)
    main, beside = laid_out(labels, groups, mix["shape"])
    try:
        history = sf.read_history(saved(main, mix), index_file=beside and saved(beside, mix))
    except sf.DataError as error:
        event("refused")
        assert "--" in str(error), "a refusal names a way through"
        return
    assert (history.years.tolist(), history.catch.tolist()) == (years.tolist(), catch.tolist())
    found = sorted(history.indices, key=lambda index: ("trawl" in index.name, index.name))
    assert [list(index.values) for index in found] == [pytest.approx(list(i), nan_ok=True) for i in (*indices, *rates)]
    for index in found[:surveys] if mix["errors"] else ():
        assert index.standard_errors[index.values > 0] == pytest.approx(cv[index.values > 0], rel=1e-4)
    stated = sf.read_history(saved(main, mix), index_file=beside and saved(beside, mix), columns=history.columns)
    assert stated.to_frame().equals(history.to_frame())


@pytest.mark.long
def test_damaged_files_raise_only_data_error_within_the_limit_on_memory():
    assert fuzzing.fuzz(2500, seed=1)[0] > 250
    assert fuzzing.fuzz(200, seed=0, measured=True)[2] < fuzzing.MOST_BYTES
