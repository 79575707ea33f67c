"""The addresses of the page, and what each does."""

from __future__ import annotations

import io
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import unquote

from flask import Flask, abort, current_app, jsonify, redirect, request, send_file, url_for
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import HTTPException
from werkzeug.wrappers import Response

from ..errors import AmbiguousError, DataError, SurplusfitError, words_of
from ..evaluation.settings import OF_EVALUATION
from ..io.formats.grid import MAX_BYTES, MAX_COLUMNS
from ..jobs.sources import FURTHER_FILES
from ..messages import message
from ..messages.languages import ENGLISH, LANGUAGES
from ..report.output import SHEET
from . import page
from .downloads import name_of, zipped
from .fields import ASSUMPTIONS, READING, Texts, values_of
from .stocks import MOST_STOCKS, Run, Stock, Stocks
from .uploads import Delivery, Upload, checked, delivery_of, upload_of
from .workers import BusyError, State

LARGEST_REQUEST = MAX_BYTES + 10**6  # the reader's limit, and the rest of the form
_PATIENCE = 1.5  # seconds that a request waits for the reading, so that a quick one needs no progress bar
_OF_THE_PAGE = "script-src 'self'; style-src 'self'; connect-src 'self'; form-action 'self'"
_OF_A_REPORT = "style-src 'unsafe-inline'"
_HEADERS = {"Cache-Control": "no-store", "Referrer-Policy": "same-origin", "X-Content-Type-Options": "nosniff"}
_TYPES = {
    ".html": "text/html",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ".zip": "application/zip",
    ".css": "text/css",
    ".js": "text/javascript",
}
_OF_REPORT = {"sheet": SHEET, "report": "report.html", "workbook": "tables.xlsx"}


def application(stocks: Stocks, language: str | None) -> Flask:
    """Without a ``language``, the page opens in the one that the browser asks for."""
    app = Flask(__name__, static_folder=None)
    app.config.update(STOCKS=stocks, LANGUAGE=language, MAX_CONTENT_LENGTH=LARGEST_REQUEST)
    app.config.update(MAX_FORM_MEMORY_SIZE=MAX_BYTES, MAX_FORM_PARTS=2 * MAX_COLUMNS + 1000)
    app.get("/")(start)
    app.get("/<any('page.css', 'page.js'):name>")(asset)
    app.post("/stocks")(add)
    app.get("/stocks/<key>")(show)
    app.post("/stocks/<key>")(submit)
    app.get("/stocks/<key>/progress")(progress)
    app.post("/stocks/<key>/<any(cancel, sensitivity, loop, report):action>")(act)
    app.get("/stocks/<key>/runs/<int:number>/<any(sheet, report, workbook, folder, loop):name>")(download)
    app.register_error_handler(SurplusfitError, _refused)
    app.register_error_handler(HTTPException, _not_served)
    app.after_request(_with_headers)
    app.url_defaults(lambda _, values: values.setdefault("language", _language()))
    return app


def _language() -> str:
    asked = request.args.get("language")
    usual = current_app.config["LANGUAGE"] or request.accept_languages.best_match(LANGUAGES) or ENGLISH
    return str(asked if asked in LANGUAGES else usual)


def _with_headers(response: Response) -> Response:
    allowed = _OF_A_REPORT if request.endpoint == "download" and response.status_code == 200 else _OF_THE_PAGE
    policy = f"default-src 'none'; img-src data:; base-uri 'none'; frame-ancestors 'none'; {allowed}"
    response.headers.update({**_HEADERS, "Content-Security-Policy": policy})
    return response


def _stock_asked_for() -> Stock | None:
    key = (request.view_args or {}).get("key")
    stock: Stock | None = current_app.config["STOCKS"].get(key) if key else None
    return stock


@contextmanager
def _locked() -> Iterator[Stock]:
    stock = _stock_asked_for() or abort(404)
    with stock.lock:
        stock.settle()
        yield stock


def _page(problem: str = "") -> str:
    if not (stock := _stock_asked_for()):
        return page.rendered(None, _language(), problem)
    with stock.lock:
        return page.rendered(stock, _language(), problem)


def _refused(error: SurplusfitError) -> ResponseReturnValue:
    return _page(words_of(error)), 429 if isinstance(error, BusyError) else 400


def _not_served(error: HTTPException) -> ResponseReturnValue:
    problems = {404: message("page.not_found", most=MOST_STOCKS), 413: page.too_large_words()}
    status = error.code or 500
    return _page(problems.get(status, message("page.not_served", status=status))), status


def start() -> str:
    return _page()


def asset(name: str) -> Response:
    return Response(page.asset(name), mimetype=_TYPES[Path(name).suffix])


def add() -> Response:
    stock: Stock = current_app.config["STOCKS"].add(_source())
    stock.reading.over.wait(_PATIENCE)
    return _back_to(stock, "reading")


def _source() -> Delivery | str:
    if example := request.form.get("example"):
        return example if example in page.EXAMPLES else abort(404)
    if files := [file for file in request.files.getlist("files") if file.filename]:
        return delivery_of(list(map(upload_of, files)))
    if cells := request.form.get("cells", "").rstrip():
        return delivery_of([checked(Upload("stock.txt", cells.encode(errors="replace")))])
    raise DataError(message("page.nothing_chosen"))


def _back_to(stock: Stock, part: str) -> Response:
    return redirect(url_for("show", key=stock.key, _anchor=part), 303)


def show(key: str) -> str:
    with _locked() as stock:
        return page.rendered(stock, _language())


def progress(key: str) -> Response:
    with _locked() as stock:
        return jsonify(page.progress_of(stock, _language())._asdict())


def _typed(names: Iterable[str]) -> Texts:
    return {name: [text.strip() for text in request.form.getlist(name)] for name in names}


def submit(key: str) -> Response:
    """Take the whole form, whichever button was pressed, so that no run is made with other uses than it shows."""
    action = request.form.get("action", "run")
    with _locked() as stock:
        for setting in FURTHER_FILES:
            if (file := request.files.get(setting)) and file.filename:
                stock.store(setting, upload_of(file))
        uses = dict(zip(map(unquote, request.form.getlist("column")), request.form.getlist("use"), strict=False))
        stock.take_form(_typed((*READING, *ASSUMPTIONS)), uses)
        if action == "forget":
            stock.forget_reading()
        elif action.startswith("answer-"):
            _take_answer(stock, action)
        stock.read()
    if action != "run" or not stock.is_settled:
        stock.reading.over.wait(_PATIENCE)
    with _locked() as stock:
        if action == "run" and stock.is_settled and not stock.errors:
            stock.assess()
            return _back_to(stock, "results")
    return _back_to(stock, f"field-{next(iter(stock.errors))}" if stock.errors else "reading")


def _take_answer(stock: Stock, action: str) -> None:
    error = stock.reading.result.error if stock.reading.result else None
    for number, answer in enumerate(error.answers if isinstance(error, AmbiguousError) else ()):
        if action == f"answer-{number}":
            stock.answer(answer.options)


def act(key: str, action: str) -> Response:
    with _locked() as stock:
        if action == "cancel":
            stock.cancel()
            return _back_to(stock, "results")
        run = stock.shown_run or abort(404)
        if request.args.get("run", run.number, type=int) != run.number:  # from a tab that shows an earlier run
            return _back_to(stock, "results")
        if action == "report":  # after a failure
            run.reports = {language: job for language, job in run.reports.items() if job.state is not State.FAILED}
        elif action == "sensitivity":
            stock.add_sensitivity(run)
        else:
            stock.loop_texts = _typed(OF_EVALUATION)
            design, stock.loop_errors = values_of(OF_EVALUATION, stock.loop_texts, OF_EVALUATION)
            if stock.loop_errors:
                return _back_to(stock, f"loop-{next(iter(stock.loop_errors))}")
            if not (run.loop and run.loop.is_active):
                stock.test_in_closed_loop(run, design)
        return _back_to(stock, "results")


def download(key: str, number: int, name: str) -> Response:
    language = _language()
    with _locked() as stock:
        finished = (run for run in reversed(stock.runs) if run.number == number and run.job.state is State.DONE)
        run = next(finished, None) or abort(404)
        job = (run.loop if name == "loop" else stock.report_of(run, language)) or abort(404)
    if name != "loop":
        job.over.wait()
    if job.state is not State.DONE:
        raise job.error or abort(404)
    content, file = _content(run, name, language)
    is_to_keep = name not in ("report", "loop")
    return send_file(content, _TYPES[Path(file).suffix], as_attachment=is_to_keep, download_name=file)


def _content(run: Run, name: str, language: str) -> tuple[io.BytesIO, str]:
    if name == "folder":
        return zipped(run, language), f"{name_of(run)}.zip"
    path = (
        run.loop_folder / "evaluation.html"
        if name == "loop" and run.loop_folder
        else run.folder / language / _OF_REPORT[name]
    )
    return io.BytesIO(path.read_bytes()), f"{name_of(run)}-{path.name}"
