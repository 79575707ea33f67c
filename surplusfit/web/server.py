"""Starting the server, and leaving nothing behind when it stops."""

from __future__ import annotations

import logging
import secrets
import signal
import socket
import sys
import tempfile
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

from waitress.server import create_server

from ..errors import DataError
from ..messages import message
from ..messages.languages import ENGLISH
from .guard import HOST, Guard
from .stocks import Lanes, Stocks
from .views import LARGEST_REQUEST, application

USUAL_PORT = 8642
_THREADS = 8


def serve(port: int | None, language: str | None, on_start: Callable[[str], None]) -> None:
    """Serve the page until the process is interrupted. ``on_start`` is told its address."""
    token = secrets.token_urlsafe(24)
    logging.getLogger("waitress").setLevel(logging.ERROR)  # it would warn of every request that has to wait
    for name in ("SIGTERM", "SIGHUP", "SIGBREAK"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), lambda *_: sys.exit())
    with (
        _listening(port) as listening,
        tempfile.TemporaryDirectory(prefix="surplusfit-", ignore_cleanup_errors=True) as folder,
        closing(Lanes(Path(folder))) as lanes,
    ):
        guarded = Guard(application(Stocks(Path(folder), lanes), language), token, language or ENGLISH)
        server = create_server(
            guarded, sockets=[listening], threads=_THREADS, max_request_body_size=LARGEST_REQUEST, ident="surplusfit"
        )
        on_start(f"http://{HOST}:{listening.getsockname()[1]}/{token}/")
        server.run()


def _listening(port: int | None) -> socket.socket:
    """Take this port. With none, take the usual one, or else any that is free."""
    try:
        return socket.create_server((HOST, USUAL_PORT if port is None else port))
    except (OSError, OverflowError):
        if port is None:
            return socket.create_server((HOST, 0))
        raise DataError(message("page.port_not_free", port=port)) from None
