"""Seeded damage to files of every kind that our own parsers read."""

import io
import random
import re
import time
import tracemalloc
from functools import partial

import surplusfit as sf
from tests.io.test_aspic import aspic_text
from tests.io.test_layouts import DATA, KINDS
from tests.io.test_reader import FORMS

PIECES = [b'"', b"\n", b"\n\n", b",", b";", b" ", b"-", b"#", b"0", b"e99", b"1e999", b"nan", b"99999999", b"2001.5"]
PIECES += [
    b"year",
    b"Total",
    b"cv",
    b"effort",
    b"survey",
    b"month",
    b"value",
    b"(",
    b"2001-13",
    b"\xff",
    b"\0",
    b"stock",
]
OPTIONS = [
    {},
    {},
    {},
    {"sum_records": True},
    {"gear": "2"},
    {"catch": ["2", "3"]},
    {"first_year": 2003},
    {"index": "3"},
]
MOST_SECONDS, MOST_BYTES = 2, 100e6


def as_index_file(file, **options):
    return sf.read_history(DATA / "catch.csv", index_file=file)


def as_aspic(file, **options):
    return sf.read_aspic(file)


def samples():
    texts = [text.encode() for text in (*FORMS.values(), *(kind[0] for kind in KINDS.values()))]
    texts += [path.read_bytes() for path in sorted(DATA.iterdir()) if path.suffix in (".csv", ".txt")]
    aspic = [aspic_text().encode(), (DATA / "11_aspic7.a7inp").read_bytes()]
    spict = [(DATA / "04_spict_long.txt").read_bytes()]
    return [
        *((reader, text) for text in texts for reader in (sf.read_history, sf.read_history, as_index_file)),
        *((as_aspic, text) for text in aspic * 15),
        *((sf.read_history, text) for text in spict * 20),
    ]


def damaged(data, chance):
    for _ in range(chance.randint(1, 4)):
        parts = re.split(chance.choice([rb"(?<=\n)", rb"(?<=[,\n ])", rb"([,\n ])", rb"(?<=.)"]), data)
        here, there = chance.randrange(len(parts)), chance.randrange(len(parts))
        here = min(here, chance.choice([here, here, 12]))  # the headings matter most
        parts[here] = chance.choice(
            [b"", parts[there], parts[here] * chance.choice([2, 300]), *chance.sample(PIECES, 3)]
        )
        data = b"".join(parts)[:20_000]
    return data


def fuzz(count, seed, measured=False):
    """Lets any error but DataError through. Returns how many files were read, the most seconds and the most bytes."""
    chance, sources, read, slowest, largest = random.Random(seed), samples(), 0, 0.0, 0
    for _ in range(count):
        reader, data = chance.choice(sources)
        data = damaged(data, chance)
        attempt = partial(reader, io.BytesIO(data), **chance.choice(OPTIONS))
        if measured:
            tracemalloc.start()
        started = time.process_time()
        try:
            attempt()
            read += 1
        except sf.DataError:
            pass
        except Exception as error:
            error.add_note(f"{attempt} on {data[:1500]!r}")
            raise
        finally:
            slowest, largest = (
                max(slowest, time.process_time() - started),
                max(largest, tracemalloc.get_traced_memory()[1]),
            )
            tracemalloc.stop()
    return read, slowest, largest
