"""``surplusfit serve``"""

import threading
import webbrowser
from typing import Annotated

from ..messages import message
from ..messages.languages import LANGUAGES
from .console import Console
from .options import option


def serve(
    port: Annotated[int | None, option("The port to listen on. 0 takes a free one.", metavar="N")] = None,
    no_browser: Annotated[bool, option("Only print the address, and open no browser.", "--no-browser")] = False,
    language: Annotated[
        str | None, option(f"The language of the page: {', '.join(LANGUAGES)} (that of the browser).", metavar="NAME")
    ] = None,
) -> None:
    """Open a page in your browser that does an assessment with no commands. It runs on this computer only."""
    from ..web import server

    console = Console(language)

    def on_start(address: str) -> None:
        console.notice(message("page.address"))
        print(address, flush=True)
        if not no_browser:  # some browsers return only when they are closed
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    server.serve(port, console.language if language else None, on_start)
