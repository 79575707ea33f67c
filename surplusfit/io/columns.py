"""What a column's heading says that it holds, in English, Spanish, Portuguese, French or Indonesian."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass

# Tried in order against the folded heading; the first that matches wins. A weak match (False) counts only
# where no column matches strongly.
_ROLES = [
    (role, strong, re.compile(pattern))
    for role, strong, pattern in (
        ("timing", True, r"^(timing|(year|time) (?=index|cpue))"),
        ("covariate", True, r"^covariate\b"),
        ("quarter", True, r"^(quarter|qtr|trimestre|triwulan|kuartal)$"),
        ("month", True, r"^(month|mes|mois|bulan)$"),
        ("se", True, r"^(se|cv|log se|std? ?err(or)?|standard error|error estandar|erro padrao)\b| (se|cv)$"),
        ("index", True, r"^index( |$)(?!.*\b(sd|var|lower|upper|min|max)$)"),
        ("other", True, r"\b(value|nilai|price|harga|revenue|valor|valeur|precio|preco|prix|usd|eur|rp)\b"),
        ("other", True, r"\b(sd|var|variance|lower|upper|lwr|upr|lcl|ucl|ci|min|max|log|ln|cumulative|limit|quota)\b"),
        ("other", True, r"\b(notes?|remarks?|comments?|source|units?|flag|type|code|predicted|fitted)$"),
        (
            "year",
            True,
            r"^((fishing|calendar|catch) )?(years?|yr|anos?|anio|anno|annees?|an|tahun|thn)( de (pesca|peche))?$",
        ),
        (
            "year",
            False,
            r"^(fishing )?(season|temporada|saison|safra|musim|campagne|campana|"
            r"date|fecha|data|tanggal|time|period[eo]?)$",
        ),
        ("index", True, r"\b([cl]pue\w*|pue|index|indices?|indeks|survey|abundan\w+|abondance|kelimpahan|bt)\b"),
        ("index", True, r"\b(catch rate|tasa de captura|taxa de captura|taux de capture|laju tangkap\w*)\b"),
        (
            "index",
            True,
            r"\b(catch|landings|capturas?|captures?|prises?|tangkapan) (per|por|par) (?!year|ano|an\b|tahun)",
        ),
        ("index", True, r"\b(relative biomass|biomas\w+ relati\w+)\b"),
        ("biomass", True, r"^((mean|absolute|total|stock) )?biomas(s|a|sa|se)\b"),
        ("total_mortality", True, r"^(total mortality|mortalidade? total|mortalite totale|mortalitas total|z)\b"),
        ("effort", True, r"\b(efforts?|esfuerzo|esforco|upaya)\b"),
        (
            "catch",
            True,
            r"\b(catch(es)?|landings?|yield|capturas?|captures?|"
            r"desembarques?|debarquements?|prises?|tangkapan|ct)\b",
        ),
        (
            "catch",
            False,
            r"^(y|c|berat|weight|peso|poids|harvest|removals|tonnes|tons|toneladas|produksi|produccion|producao)\b",
        ),
        ("effort", False, r"^(e|(jumlah |fishing |boat )?(hari|trips?|days|hours|hooks|dias|jours|viajes))\b"),
        ("index", False, r"^(i|u)( \d+)?$"),
        ("stock", True, r"^(stock|stok|stock (id|name|key label)|fish ?stock)$"),
        ("stock", False, r"^(species|especies?|espece|spesies|population)$"),
        ("gear", True, r"^(gear|fleet|metier|arte|flota|frota|petrecho|engin|jenis api|alat tangkap)\b"),
    )
]

KILOGRAMS = {
    **dict.fromkeys(("kg", "kgs"), 1.0),
    **dict.fromkeys(("t", "mt", "tonne", "tonnes", "ton", "tons", "toneladas", "tm"), 1e3),
    **dict.fromkeys(("kt", "1000 t", "000 t", "1000 tonnes", "000 tonnes", "thousand tonnes"), 1e6),
    **dict.fromkeys(("lb", "lbs", "pounds"), 0.45359237),
}
_EFFORT_UNITS = "days?|hours?|trips?|hooks?|boats?|sets?|hauls?"
_UNIT_WORD = "|".join([*(unit for unit in KILOGRAMS if " " not in unit), _EFFORT_UNITS])
_UNIT_AT_END = re.compile(
    rf"[_ ,]+(?:in )?((?:10+[_ ])?(?:{_UNIT_WORD})(?:(?:[_ ]per[_ ]|/)(?:10+[_ ])?(?:{_UNIT_WORD}))?)$", re.I
)
_UNIT_IN_BRACKETS = re.compile(r"\s*[(\[]([^()\[\]]{1,40})[)\]]$")


def folded(text: str) -> str:
    """Lower-case words without accents or punctuation: ``Año_Captura1`` becomes ``ano captura 1``."""
    letters = "".join(c for c in unicodedata.normalize("NFKD", text[:200]) if not unicodedata.combining(c))
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|(?<=[A-Za-z])(?=\d)", " ", letters.replace("/", " per "))
    return " ".join(re.findall(r"[^\W_]+", spaced.casefold()))


@dataclass(frozen=True)
class Column:
    position: int
    heading: str
    role: str  # empty where the heading is not recognised
    strong: bool
    name: str  # of the series, or for errors and timings of the index that they belong to
    unit: str

    @classmethod
    def parse(cls, position: int, heading: str) -> Column:
        heading = " ".join(heading.split()).removeprefix("#").strip()
        stem, unit = heading, ""
        bracket = _UNIT_IN_BRACKETS.search(heading[:200])
        # In index_<name>, the whole rest is the name, even where it looks like a unit.
        ending = None if re.match(r"(index|se|timing)_", heading, re.I) else _UNIT_AT_END.search(heading[:200])
        if (found := bracket or ending) and heading[: found.start()].lower() not in ("", "index_", "se_", "timing_"):
            stem, unit = heading[: found.start()], found[1].replace("_", " ").strip()
        words = folded(stem)
        role, strong = next(((role, strong) for role, strong, pattern in _ROLES if pattern.search(words)), ("", False))
        if re.match(r"index_.", stem, re.I) and role != "se":
            role, strong = "index", True
        if (
            role == "catch"
            and re.search(r"/|\bper\b", unit)
            and not re.search(r"\b(y|yr|year|ano|an|tahun)$", folded(unit))
        ):
            role = "index"
        if role == "biomass" and re.search(r"/|\bper\b|relat|inde|indi", unit.lower()):
            role = "index"
        return cls(position, heading, role, strong, _series_name(stem, role), unit)

    def answers_to(self, name: str) -> bool:
        return bool(folded(name)) and folded(name) in (folded(self.heading), folded(self.name))


def _series_name(stem: str, role: str) -> str:
    if role in ("se", "timing"):
        stem = re.sub(
            r"^(log.?se|se|cv|timing|year|time|std?.?err(or)?|standard.error)([_. ]+|$)|[_. ]+(se|cv)$",
            "",
            stem,
            count=1,
            flags=re.I,
        )
    if folded(stem) in ("index", "biomass", "mean biomass"):
        return folded(stem).removeprefix("mean ")
    return re.sub(r"^(index|biomass)_(?=.)", "", stem, flags=re.I)


def known_words(text: str) -> int:
    """How many cells of a piece of text are headings that are recognised."""
    return sum(bool(Column.parse(0, cell).role) for cell in re.split(r'[,;\t|"\r\n]|  ', text) if not cell.isascii())
