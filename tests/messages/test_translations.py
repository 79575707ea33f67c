"""The catalogues are whole, and a translated verdict or sheet has the same numbers and no English."""

import html
import io
import json
import pickle
import re

import numpy as np
import pypdf
import pytest

import surplusfit as sf
from surplusfit.messages import Message, message, translations
from surplusfit.messages.catalogue import entry_for
from surplusfit.messages.languages import LANGUAGES
from surplusfit.messages.message import retold
from surplusfit.messages.phrases import with_unit
from surplusfit.report.output import SHEET
from surplusfit.report.page import page_files
from surplusfit.report.panels import panels_of
from surplusfit.report.sheet import sheet_of
from surplusfit.report.sheet_parts import in_language
from surplusfit.report.text.assessment import assessment_title
from surplusfit.report.text.brief import brief_sections, ranked_warnings
from tests import stocks
from tests.command import run
from tests.messages.english import english_in, parts_of
from tools.translations import ENGLISH_ONLY, entries_to_translate, updated

OTHERS = [language for language in LANGUAGES if language != "en"]
QUICK = {"state_space": False, "replicates": 100}
every_language = pytest.mark.parametrize("language", OTHERS)


@every_language
def test_every_message_is_translated_and_keeps_its_blanks(language):
    assert [key for key, entry in entries_to_translate() if not translations.forms_of(language, key, entry)] == []


@every_language
def test_the_catalogue_is_as_make_translations_leaves_it(language):
    stored = translations.catalogue_of(language)
    assert updated(language, stored).count(b"\nmsgctxt") == len(stored)


@every_language
def test_options_stay_in_the_brackets_that_a_sheet_drops(language):
    in_brackets = re.compile(r"\s\((?:\{option\.[^{}]*\}(?:, )?)+\)")
    for key, entry in entries_to_translate():
        for form in translations.forms_of(language, key, entry):
            assert len(in_brackets.findall(form)) == len(in_brackets.findall(entry.text)), key


@pytest.mark.parametrize(
    "mistake", ["Captura en {año}: {catch}", "Captura: {catch}", "{year} {catch", "{year:x}{catch}"]
)
def test_a_correction_that_spoils_a_blank_is_not_used(mistake):
    assert not translations.keeps_blanks(entry_for("sheet.last_catch"), mistake)
    assert translations.keeps_blanks(entry_for("sheet.last_catch"), "{catch:capital} en {year}")


@pytest.mark.parametrize(
    ("language", "amount", "share"),
    [("es", "12.350 t", "35 %"), ("fr", "12 350 t", "35 %"), ("pt", "12.350 t", "35%"), ("id", "12.350 t", "35%")],
)
def test_numbers_follow_the_language_and_years_and_users_text_do_not(language, amount, share):
    def told(text):
        return retold(text, language).replace("\u00a0", " ")

    assert (told(with_unit(12345.6, "t")), told(message("words.percent", share=0.35))) == (amount, share)
    assert told(with_unit(0.25, "kg/1.5 h")) == "0,250 kg/1.5 h"
    assert "2024" in told(message("sheet.advice", year=2024))


@pytest.fixture(scope="module")
def varied():
    life, load = sf.LifeHistory(l_inf=60, k=0.3, l_capture=20), sf.load_dataset
    two = stocks.contrasted(q={"IBTS": 1, "LPUE": 2}, observation_error=0.15)
    seven = stocks.contrasted(q={f"A long survey name {q}": q for q in range(1, 8)}, observation_error=0.3)
    gap = stocks.contrasted(observation_error=0.1).to_frame()
    gap = sf.History.from_frame(gap.assign(catch=gap.catch.mask(gap.year == 1994)))
    return {
        "good": sf.assess(gap, convention="kobe", max_change=0.1, advice_year=2022, **QUICK),
        "weak": sf.assess(load("rose_shrimp"), convention="ices", interim_catch=200, sensitivity=True, **QUICK),
        "conflict": sf.assess(two, natural_mortality=0.2, survey_biomass=40, life_history=life, **QUICK),
        "wordy": sf.assess(
            seven,
            natural_mortality=0.2,
            survey_biomass=40,
            life_history=life,
            interim_catch=50,
            advice_year=int(seven.years[-1]) + 2,
            max_change=0.1,
            **QUICK,
        ),
        "collapsed": sf.assess(stocks.awkward("collapse"), **QUICK),
        "least squares": sf.assess(load("arabian_shrimp"), method="observation", natural_mortality=0.4, **QUICK),
        "state-space": sf.assess(sf.StateSpaceModel(two, steps_per_year=2), **QUICK),
        "equilibrium": sf.assess(load("arabian_shrimp"), method="equilibrium", rule="f-msy", **QUICK),
        "survey": sf.assess(load("widow_rockfish"), natural_mortality=0.15, survey_biomass=50, **QUICK),
        "catches": sf.assess(load("widow_rockfish"), natural_mortality=0.15, depletion_change=0.6),
        "no fit": sf.assess(stocks.history(range(5, 20), index=np.ones(15)), **QUICK),
    }


def users_words(assessment):
    history = assessment.history
    names = [name for index in history.abundance for name in (index.name, index.heading or "")]
    return " ".join(
        [history.name, history.catch_unit, history.effort_unit, *(history.columns or ["catch effort"]), *names]
    )


@pytest.fixture(scope="module", params=OTHERS)
def sheets(request, varied):
    """A language, and for each stock its sheet and the words in its figures."""
    language, found = request.param, {}
    for name, assessment in varied.items():
        about = {"title": retold(assessment_title(assessment), language), "commands": [], "data_hash": ""}
        about |= {"sheet": in_language(sheet_of(assessment), language), "panels": panels_of(assessment, language)}
        files = page_files([SHEET], [], language=language, **about)
        svg = b"".join(content for file, content in files.items() if file.endswith(".svg")).decode()
        found[name] = files[SHEET].decode(), re.findall(r"<text[^>]*>([^<]*)<", svg)
    return language, found


@pytest.mark.long
def test_no_english_is_left_on_a_sheet_or_in_its_figures(varied, sheets):
    language, found = sheets
    for name, (page, labels) in found.items():
        text = html.unescape(" ".join([re.sub(r"<[^>]*>", " ", page.partition("<body>")[2]), *labels]))
        assert english_in(text, language, but=users_words(varied[name])) == [], name
        assert not [label for label in labels if "…" in label or re.search(r"\d\.\d\d?$", label)], name
        assert 'class="translation"' in page


@pytest.mark.long
def test_the_sheet_fits_one_page_in_each_language(browser, sheets):
    page, lengths = browser.new_page(), {}
    for name, (content, _) in sheets[1].items():
        page.set_content(content)
        lengths[name] = len(pypdf.PdfReader(io.BytesIO(page.pdf(prefer_css_page_size=True))).pages)
    assert lengths == dict.fromkeys(lengths, 1)


def test_no_english_is_left_on_the_screen_or_in_any_warning(varied):
    for name, assessment in varied.items():
        sections, warnings = brief_sections(assessment), ranked_warnings(assessment) if assessment.headline else []
        parts = parts_of([warnings, *([part.title, part.text, part.rows, part.notes] for part in sections)])
        assert not [part.key for part in parts if isinstance(part, Message) and part.key.startswith(ENGLISH_ONLY)]
        for language in OTHERS:
            lines = [
                *(section.in_language(language).as_text() for section in sections),
                *retold(tuple(warnings), language),
            ]
            assert english_in(" ".join(lines), language, but=users_words(assessment)) == [], (name, language)


def test_the_search_for_english_finds_it():
    assert english_in("El stock is overfished, con --catch x", "es") == ["overfished"]


def test_only_words_for_people_change_with_the_language(tmp_path):
    words = ["assess", "arabian_shrimp", "--method", "observation", "--no-state-space", "--replicates", 50]
    english, french = (run(*words, "--language", code, "--out", tmp_path / code.lower()) for code in ("en", "FR"))
    assert ("Bmsy" in english.stdout, "Bmsy" in french.stdout, "Brmd" in french.stdout) == (True, False, True)
    assert "rapport" in french.stderr
    for path in [*(tmp_path / "en").glob("*.csv"), tmp_path / "en/results.json"]:
        assert path.read_bytes() == (tmp_path / "fr" / path.name).read_bytes()
    report = (tmp_path / "fr/report.html").read_text(encoding="utf-8")
    assert ('<html lang="fr">' in report, "en anglais" in report, '<main lang="en">' in report) == (True,) * 3
    assert run("run", tmp_path / "fr/run.toml").stdout == french.stdout
    assert run("run", tmp_path / "fr/run.toml", "--language", "en").stdout == english.stdout


def test_the_language_in_python(varied, tmp_path):
    english = varied["equilibrium"]
    spanish = sf.assess(english.history, method="equilibrium", rule="f-msy", language="es", **QUICK)
    assert "RMS" in spanish.verdict
    assert str(spanish) == english.summary(language="es")
    assert spanish.summary(language="en") == english.summary()
    assert json.dumps(spanish.to_dict()) == json.dumps(english.to_dict())
    for again in (pickle.loads(pickle.dumps(spanish)), sf.load(sf.save(spanish, tmp_path / "saved.json"))):
        assert again.verdict == spanish.verdict
    sf.write_report(english, tmp_path / "out", language="id")
    assert '<html lang="id">' in (tmp_path / "out" / SHEET).read_text(encoding="utf-8")
    with pytest.raises(sf.DataError, match="en, es, fr, pt and id"):
        sf.assess(english.history, language="de")


FAULTY = [
    "",
    "\0\1\2" * 50,
    "ano;xx\n",
    "ano;xx;yy\n2000;1;2\n2001;2;3",
    "zz;captura\n2000;1\n2001;2",
    "ano;captura\n2000;1\n2001;zz 5",
    "ano;captura\n2000;1\n2000;2",
    "ano;captura\n2000;1\n2002;2",
    "ano;captura\n2000;1\n2001;-2",
    "ano;captura\n2000;1.250\n2001;2.500",
    "ano;captura;indice\n2000;1;3\n2001;2;-5",
    "ano;captura xx;captura yy\n2000;1;3\n2001;2;5",
]


@every_language
@pytest.mark.parametrize("text", FAULTY)
def test_the_commonest_errors_in_reading_are_translated(language, text):
    english, result = (run("read", "-", "--language", code, stdin=text) for code in ("en", language))
    assert (result.exit_code, english_in(result.stderr, language, but="stdin")) == (2, [])
    assert re.findall(r"--[a-z-]+", result.stderr) == re.findall(r"--[a-z-]+", english.stderr)
