"""What a column's heading says that it holds, in the languages of the main fishing nations."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, replace

from .cells import text_of


def folded(text: str) -> str:
    """Lower-case words without accents or punctuation: ``Año_Captura1`` becomes ``ano captura 1``."""
    letters = "".join(c for c in unicodedata.normalize("NFKD", text[:200]) if not unicodedata.combining(c))
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|(?<=[A-Za-z])(?=\d)", " ", letters.replace("/", " per "))
    return " ".join(re.findall(r"[^\W_]+", spaced.casefold()))


def _any_of(words: str) -> str:
    return "|".join(map(folded, words.split()))


# Of a column that describes an index, and is none: a limit, a prediction, a sample size, a time or a place.
_DESCRIBES = (
    r"sd|var|variance|lower|upper|lwr|upr|lcl|ucl|lci|uci|ci|min|max|stdev\w*|std ?dev\w*|"
    r"(?:lo|low|hi|high|up|l|u|ll|ul) (?:80|90|95)|(?:80|90|95) (?:lo|low|hi|high|l|u)|(?:q|p) (?:025|975)|"
    r"percentile|quantile|confidence|lim(?:ite)? (?:inf|sup)\w*|"
    r"pred|predicted|prediction|fitted|fit|expected|hat|resid\w*|"
    r"nobs|obs count|samples?|sample size|stations|n (?:obs|hauls|tows|sets|trips)|"
    r"(?<!per )month|doy|julian|day of year|depth|lat|latitude|lon|longitude|temp|temperature|sst"
)
# Of a column that measures fishing, however it is worked out from an index.
_RATE_OF_FISHING = (
    r"\b((exploitation|harvest) (rate|ratio|fraction|index)|fishing (mortality|pressure)|f ?bar|"
    r"(tasa|taxa|taux|indice|laju) (de |d )?(explota\w+|exploracao|exploitation|eksploitasi)|"
    r"mortal\w+ (por|par) (pesca|peche)|(catch|landings|yield) per (\w+ )?(biomass|ssb|index))\b"
)
# A word in brackets that says what a number is, and not what it is counted in.
_NO_UNIT = re.compile(
    r"mean|median|average|avg|total|sum|estimated?|observed|reported|official|nominal|standardi[sz]ed|final|draft|"
    r"provisional|preliminary|revised|media|promedio|moyenne|catch(es)?|landings|yield|effort|capturas?|esfuerzo"
)
# Tried in order against the folded heading; the first that matches wins. A weak match (False) counts only
# where no column matches strongly.
_MEAN_LENGTH = (
    "(mean|average|avg) ?length|length mean|l ?mean|l ?bar|(talla|longitud) (media|promedio)|"
    "(longueur|taille) moyenne|comprimento medio|panjang rata( rata)?"
)
_ROLES = [
    (role, strong, re.compile(pattern))
    for role, strong, pattern in (
        ("other", True, rf"^(?!index )(.*){_RATE_OF_FISHING}"),
        ("timing", True, r"^(timing|(year|time) (?=index|cpue)|time[ie]( \d+)?$)"),
        ("timing", True, r"^(survey|index|cpue)( \w+)? (year|yr|time|timing|date)$|^(year|time|date)( of)? survey"),
        ("year", True, r"^timec$"),
        ("catch", True, r"^obsc$"),
        ("effort", True, r"^obse$"),
        ("index", True, r"^obsi( \d+)?$"),
        ("covariate", True, r"^covariate\b"),
        ("quarter", True, r"^(quarter|qtr|trimestre|triwulan|kuartal)$"),
        ("month", True, r"^(month|mes|mois|bulan)$"),
        ("se", True, r"^(se|cv|rse|log se|std? ?err(or)?|standard error|error estandar|erro padrao)\b"),
        ("se", True, r" (se|cv|sem|rse|err|error)( \d+| log| pct| percent)?$"),
        ("mean_length", True, rf"^({_MEAN_LENGTH})( (of |in )?(the )?(catch|landings))?( (in )?[cm]m)?$"),
        ("index", True, rf"^index( |$)(?!(.* )?({_DESCRIBES})( \d+)?$)"),
        ("other", True, r"\b(value|nilai|price|harga|revenue|valor|valeur|precio|preco|prix|usd|eur|rp)\b"),
        ("other", True, rf"\b({_DESCRIBES}|log|ln|cumulative|limits?|quota|recruit\w*)\b|\b(2|97) 5$"),
        (
            "other",
            True,
            r"^reference (catch|index|biomass)| reference$|^survey (effort|(?!.*per ).*(hauls|tows|sets))$",
        ),
        ("other", True, r"\b(notes?|remarks?|comments?|source|units?|flag|type|code)$"),
        ("other", True, r"^(mean|average) (body |fish |individual )?(weight|age|depth)$"),
        (
            "year",
            True,
            r"^((fishing|calendar|catch) )?(years?|yr|anos?|anio|anno|annees?|an|tahun|thn)( de (pesca|peche)| \d)?$",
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
        ("year", True, f"^({_any_of('год годы рік 年 年份 年度 연도 έτος yıl rok jahr jaar')})$"),
        ("index", True, f"{_any_of('индекс 指数 指數 지수 单位 單位 単位')}|на усили"),
        ("effort", True, _any_of("усилие усилия 努力 노력 προσπάθεια aufwand")),
        ("catch", True, _any_of("улов вылов 渔获 漁獲 捕捞量 捕撈量 产量 어획량 αλίευμα połowy anlandung")),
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
    **dict.fromkeys(("t", "mt", "tonne", "tonnes", "ton", "tons", "toneladas", "tm", "metric tons", "т", "吨"), 1e3),
    **dict.fromkeys(("kt", "1000 t", "000 t", "1000 tonnes", "000 tonnes", "thousand tonnes"), 1e6),
    **dict.fromkeys(("lb", "lbs", "pounds"), 0.45359237),
}
_EFFORT_UNITS = "days?|hours?|trips?|hooks?|boats?|sets?|hauls?"
_UNIT_WORD = "|".join([*(unit for unit in KILOGRAMS if " " not in unit), _EFFORT_UNITS])
_UNIT_AT_END = re.compile(
    rf"[_ ,]+(?:in )?((?:10+[_ ])?(?:{_UNIT_WORD})(?:(?:[_ ]per[_ ]|/)(?:10+[_ ])?(?:{_UNIT_WORD}))?)$", re.I
)
_PLAIN_WORD = re.compile(
    r"catch(es)?|landings?|yield|capturas?|captures?|desembarques?|debarquements?|prises?|tangkapan|rate|"
    r"efforts?|esfuerzo|esforco|upaya|fishing|nominal|effective|standardi[sz]ed|std|total|all|annual|index|[cl]pue|"
    rf"se|cv|rse|log|standard|err|error|pct|percent|year|yr|time|timing|date|of|the|in|per|de|del|da|du|{_EFFORT_UNITS}"
)
_UNIT_IN_BRACKETS = re.compile(r"\s*[(\[]([^()\[\]]{1,40})[)\]]$")


@dataclass(frozen=True)
class Column:
    position: int
    heading: str
    role: str  # empty where the heading is not recognised
    strong: bool
    name: str  # of the series, or for errors and timings of the index that they belong to
    unit: str
    number: int  # in the file, from 1
    group: str = ""  # the heading above its own, where that tells it from others
    origin: str = ""  # the heading of the column of a long table from which it was made

    @classmethod
    def parse(cls, position: int, heading: str) -> Column:
        heading = " ".join(heading.split()).removeprefix("#").strip()
        heading = "" if re.match(r"Unnamed: \d", heading) else heading  # what pandas calls a blank one
        stem, unit = heading, ""
        bracket = _UNIT_IN_BRACKETS.search(heading[:200])
        # In index_<name>, the whole rest is the name, even where it looks like a unit.
        ending = None if re.match(r"(index|se|timing)_", heading, re.I) else _UNIT_AT_END.search(heading[:200])
        if (found := bracket or ending) and heading[: found.start()].lower() not in ("", "index_", "se_", "timing_"):
            stem, unit = heading[: found.start()], found[1].replace("_", " ").strip()
        words = folded(stem)
        role, strong = next(((role, strong) for role, strong, pattern in _ROLES if pattern.search(words)), ("", False))
        if role == "index" and words.startswith("survey") and re.fullmatch(_EFFORT_UNITS, unit.lower()):
            role = "other"
        if role in ("index", "biomass") and re.fullmatch(rf"{_DESCRIBES}|(2|97) 5", folded(unit)):
            role = "other"
        elif role in ("index", "biomass") and re.fullmatch("cv|se", folded(unit)):
            role, unit = "se", ""
        if role == "timing" and re.match(r"index_.", stem, re.I) and not words.endswith(("year", "time", "timing")):
            role = "index"
        if (
            role == "catch"
            and re.search(r"/|\bper\b", unit)
            and not re.search(r"\b(y|yr|year|ano|an|tahun)$", folded(unit))
        ):
            role = "index"
        if role == "biomass" and re.search(r"/|\bper\b|relat|inde|indi", unit.lower()):
            role = "index"
        if role == "index" and names_a_rate(unit):
            role = "other"
        unit = "" if _NO_UNIT.fullmatch(folded(unit)) else unit
        return cls(position, heading, role, strong, _series_name(stem, role), unit, position + 1)

    @property
    def qualifiers(self) -> frozenset[str]:
        """The words that say whose series it is: ``trawl`` in ``Trawl effort (days)``."""
        words = re.sub(r"\b(?:obs|time)([cie])\b", r"\1", folded(self.heading)).split()
        units = set(folded(self.unit).split())
        return frozenset(word for word in words if word not in units and not _PLAIN_WORD.fullmatch(word))

    @property
    def counts_effort(self) -> bool:
        return self.role == "effort" or (not self.role and bool(re.fullmatch(_EFFORT_UNITS, self.unit.lower())))

    def answers_to(self, name: str) -> bool:
        return bool(folded(name)) and folded(name) in (folded(self.heading), folded(self.name))


def _series_name(stem: str, role: str) -> str:
    if role in ("se", "timing"):
        stem = re.sub(
            r"^(log.?se|se|cv|rse|timing|year|time|std?.?err(or)?|standard.error)([_. ]+|$)|[_. ]+(se|cv)$",
            "",
            stem,
            count=1,
            flags=re.I,
        )
    if folded(stem) in ("index", "biomass", "mean biomass"):
        return folded(stem).removeprefix("mean ")
    return re.sub(r"^(index|biomass)_(?=.)", "", stem, flags=re.I)


def names_a_rate(text: str) -> bool:
    return bool(re.search(_RATE_OF_FISHING, folded(text)))


def known_words(text: str) -> int:
    """How many cells of a piece of text are headings that are recognised."""
    return sum(bool(Column.parse(0, cell).role) for cell in re.split(r'[,;\t|"\r\n]|  ', text) if not cell.isascii())


def columns_of(cells: Iterable[object]) -> list[Column]:
    return [Column.parse(position, text_of(cell)) for position, cell in enumerate(cells)]


def candidates(columns: Iterable[Column], role: str) -> list[Column]:
    found = [column for column in columns if column.role == role]
    return [column for column in found if column.strong] or found


def repositioned(columns: Iterable[Column]) -> list[Column]:
    return [replace(column, position=position) for position, column in enumerate(columns)]
