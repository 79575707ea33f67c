"""What every request must pass: it is for this computer, it comes from our own page, and it has the token."""

from __future__ import annotations

import secrets
from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.wrappers import Response

from ..messages.message import message, retold

HOST = "127.0.0.1"


class Guard:
    """The token is the first part of every path. A cookie would be sent to all other servers on this computer too."""

    def __init__(self, application: WSGIApplication, token: str, language: str) -> None:
        self._application, self._token, self._language = application, token, language

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        token, _, path = environ.get("PATH_INFO", "").removeprefix("/").partition("/")
        if key := self._refusal(environ, token):
            refusal = Response(retold(message(key), self._language) + "\n", 403, mimetype="text/plain")
            return refusal(environ, start_response)
        environ["SCRIPT_NAME"], environ["PATH_INFO"] = f"/{token}", f"/{path}"
        return self._application(environ, start_response)

    def _refusal(self, environ: WSGIEnvironment, token: str) -> str:
        port = environ["SERVER_PORT"]
        ending = "" if port == "80" else f":{port}"  # a browser leaves out the usual port
        hosts = [HOST + ending, "localhost" + ending]
        # Another site can make its own name lead to this computer, but the browser still sends that name.
        if environ.get("HTTP_HOST", "").lower() not in hosts:
            return "page.foreign_host"
        if environ.get("HTTP_ORIGIN") not in (None, *(f"http://{host}" for host in hosts)):
            return "page.foreign_origin"
        return "" if secrets.compare_digest(token.encode(), self._token.encode()) else "page.wrong_token"
