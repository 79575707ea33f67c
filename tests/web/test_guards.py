"""The server is safe to leave running."""

import html
import io
import signal
import socket
import zipfile

import psutil
import pytest

from surplusfit.io.formats.grid import MAX_BYTES
from surplusfit.web.uploads import safe_name
from surplusfit.web.views import LARGEST_REQUEST
from surplusfit.web.workers import MOST_WAITING
from tests import stocks
from tests.command import run_apart
from tests.web.serving import serving, until

DATA = stocks.contrasted(observation_error=0.1).to_frame().to_csv(index=False).encode()
EXAMPLE = {"example": "arabian_shrimp"}


def test_it_listens_on_the_loopback_address_alone(server):
    sockets = psutil.Process(server.process.pid).net_connections()
    assert [tuple(own.laddr) for own in sockets if own.status == "LISTEN"] == [("127.0.0.1", server.port)]
    assert len(server.root.strip("/")) >= 32


def test_every_address_needs_the_token(server):
    stock = server.opened(EXAMPLE).removeprefix(server.root)
    for root in ("/", server.root[:-2] + "/", server.root.swapcase(), "/%C3%A9/", "//"):
        replies = [server.get(root + path) for path in ("", "page.js", stock, f"{stock}/progress")]
        replies.append(server.post(f"{root}stocks", EXAMPLE))
        assert {reply.status for reply in replies} == {403}
        assert "whole address" in replies[0].text
        assert not any(server.root.strip("/") in reply.text for reply in replies)
    assert server.get(server.root + stock).status == 200


@pytest.mark.parametrize("host", ["example.org", "example.org:{port}", "127.0.0.1.example.org:{port}", "127.0.0.1:1"])
def test_a_foreign_host_is_refused(server, host):
    reply = server.get(server.root, Host=host.format(port=server.port))
    assert (reply.status, "only for the computer" in reply.text) == (403, True)
    assert server.get(server.root, Host=f"localhost:{server.port}").status == 200


@pytest.mark.parametrize("origin", ["http://example.org", "null", "http://127.0.0.1:1", "https://127.0.0.1:{port}"])
def test_a_foreign_origin_is_refused(server, origin):
    reply = server.post(f"{server.root}stocks", EXAMPLE, Origin=origin.format(port=server.port))
    assert (reply.status, "another site" in reply.text) == (403, True)
    assert server.post(f"{server.root}stocks", EXAMPLE, Origin=f"http://127.0.0.1:{server.port}").status == 303


def test_the_page_loads_nothing_from_elsewhere_and_cannot_be_framed(server):
    headers = server.get(server.root).headers
    assert {"default-src 'none'", "script-src 'self'", "frame-ancestors 'none'"} <= set(
        headers["Content-Security-Policy"].split("; ")
    )
    assert (headers["Referrer-Policy"], headers["Cache-Control"]) == ("same-origin", "no-store")


def test_no_path_from_the_browser_is_opened(server, tmp_path):
    secret = tmp_path / "secret.csv"
    secret.write_text("year,catch,unspoken\n2000,1,5\n2001,2,4\n2002,3,2\n")
    assert server.post(f"{server.root}stocks", {"example": str(secret)}).status == 404
    assert "unspoken" not in server.settled(server.opened({"cells": str(secret)}))
    stock = server.opened(files=[("hake.csv", DATA)])
    server.post(stock, {"action": "read", "file": str(secret), "index_file": str(secret), "se_file": str(secret)})
    assert "unspoken" not in server.settled(stock)
    for path in (f"{stock}/runs/1/{secret}", f"{stock}/../../{secret}", f"{server.root}..%2Fviews.py"):
        assert server.get(path).status == 404


def test_a_run_file_gives_its_settings_and_none_of_its_paths(server, tmp_path):
    secret, out = tmp_path / "secret.csv", tmp_path / "out"
    secret.write_text("year,catch,unspoken\n2000,1,5\n2001,2,4\n2002,3,2\n")
    run = f"out = '{out}'\nstate_space = false\n[data]\nfile = '{secret}'\n[model]\nnatural_mortality = 0.125\n"
    run += f"[compare]\nold = '{secret}'\n"
    alone = server.post(f"{server.root}stocks", files=[("run.toml", run.encode())])
    assert (alone.status, "opens no file that it names" in alone.text) == (400, True)
    beside = run.replace("[model]", f"index_file = '{secret}'\n[model]").replace(
        f"\nfile = '{secret}'", "\nfile = 'a.csv'"
    )
    assert server.post(f"{server.root}stocks", files=[("run.toml", beside.encode()), ("a.csv", DATA)]).status == 400
    stock = server.opened(files=[("run.toml", run.encode()), ("hake.csv", DATA)])
    page = server.settled(stock)
    assert 'name="natural_mortality" value="0.125"' in page
    assert "Only its base case" in page
    server.post(stock, {"action": "run", "out": str(out), "replicates": "50"})
    assert "unspoken" not in server.settled(stock)
    assert not out.exists()


@pytest.mark.parametrize(
    ("given", "kept"),
    [
        ("../../x.csv", "x.csv"),
        ("C:\\data\\merluza año.xlsx", "merluza año.xlsx"),
        ("..", "stock"),
        ("-", "stock"),
        ("NUL.csv", "_NUL.csv"),
        ("a:b<i>\0.csv", "a_b_i__.csv"),
        ("マ" * 300 + ".csv", "マ" * 40 + ".csv"),
    ],
)
def test_only_a_safe_name_of_an_upload_is_kept(given, kept):
    assert safe_name(given) == kept


@pytest.mark.long
def test_an_upload_has_the_readers_limit(server):
    reply = server.post(f"{server.root}stocks", files=[("big.csv", b"1" * (MAX_BYTES + 1))])
    assert (reply.status, f"larger than the limit of {MAX_BYTES // 10**6} MB" in reply.text) == (400, True)
    # One that only says that it is huge is refused before any of it is sent.
    assert server.request("POST", f"{server.root}stocks", None, {"Content-Length": 2 * LARGEST_REQUEST}).status == 413
    assert not list(server.folder.rglob("big.csv"))


def test_the_queue_has_a_limit_and_a_cancel_empties_it(server):
    stock = server.opened(EXAMPLE)
    slow = {"action": "run", "draws": "20000", "chains": "16"}
    replies = [server.post(stock, slow) for _ in range(MOST_WAITING + 3)]
    assert [reply.status for reply in replies[:MOST_WAITING]] == [303] * MOST_WAITING
    assert (replies[-1].status, "are waiting already" in replies[-1].text) == (429, True)
    server.post(f"{stock}/cancel")
    assert "was cancelled" in server.settled(stock)


def test_users_text_stays_text(server):
    markup = "<img src=x onerror=alert(1)>"
    stock = server.opened(files=[(f"{markup}.csv", DATA.replace(b"index", f"index {markup}".encode()))])
    server.post(stock, {"action": "run", "title": f'">{markup}', "replicates": "50", "max_age": markup})
    page = server.settled(stock)
    assert "is not a number" in page
    server.post(stock, {"action": "run", "title": f'">{markup}', "replicates": "50"})
    for text in (page, server.settled(stock), server.get(f"{stock}/runs/1/sheet").text):
        assert markup not in text
        assert html.escape(markup) in text
    names = zipfile.ZipFile(io.BytesIO(server.get(f"{stock}/runs/1/folder").body)).namelist()
    assert not [name for name in names if set("<>\\") & set(name) or ".." in name]


@pytest.mark.long
@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_its_files_and_workers_go_when_it_stops(tmp_path, ending):
    with serving(tmp_path) as server:
        server.post(server.opened(files=[("hake.csv", DATA)]), {"action": "run"})
        assert list(tmp_path.rglob("hake.csv"))
        others = server.descendants()
        server.process.send_signal(ending)
        assert server.process.wait() == (-ending if ending == signal.SIGKILL else 0)
        until(lambda: not any(own.is_running() and own.status() != "zombie" for own in others))
        assert list(tmp_path.iterdir()) == []


def test_a_port_that_is_taken_is_named():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = run_apart("serve", "--no-browser", "--port", taken.getsockname()[1])
    assert (result.returncode, "--port 0" in result.stderr) == (2, True)
