"""A server of the page in a process of its own, on the loopback address, and plain requests to it."""

import http.client
import io
import json
import os
import subprocess
import time
from contextlib import contextmanager
from typing import NamedTuple
from urllib.parse import urlsplit

import psutil
from werkzeug.datastructures import FileStorage, MultiDict
from werkzeug.test import encode_multipart

from tests.command import process

PATIENCE = 400  # seconds: a first run compiles, perhaps on a busy machine


class Reply(NamedTuple):
    status: int
    headers: dict
    body: bytes

    @property
    def text(self):
        return self.body.decode()


class Server:
    def __init__(self, folder, *flags):
        self.folder = folder
        self.process = subprocess.Popen(
            process("serve", "--port", 0, "--no-browser", *flags),
            stdout=subprocess.PIPE,
            text=True,
            env=os.environ | {"TMPDIR": str(folder)},
        )
        self.address = self.process.stdout.readline().strip()
        self.port, self.root = urlsplit(self.address).port, urlsplit(self.address).path

    def request(self, method, path, body=None, headers=None):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)
        try:
            connection.request(method, path, body, headers or {})
            reply = connection.getresponse()
            return Reply(reply.status, dict(reply.headers), reply.read())
        finally:
            connection.close()

    def get(self, path, **headers):
        return self.request("GET", path, headers=headers)

    def post(self, path, fields=(), files=(), **headers):
        """``files`` are pairs of a name and its content."""
        values = MultiDict(fields)
        for name, content in files:
            values.add("files", FileStorage(io.BytesIO(content), name))
        boundary, body = encode_multipart(values)
        return self.request(
            "POST", path, body, {"Content-Type": f'multipart/form-data; boundary="{boundary}"', **headers}
        )

    def opened(self, fields=(), files=()):
        """Give the path of a new stock, once it is read."""
        reply = self.post(f"{self.root}stocks", fields, files)
        assert reply.status == 303, reply.text
        path = urlsplit(reply.headers["Location"]).path
        self.settled(path)
        return path

    def settled(self, path):
        """Give the page of a stock when all its jobs are over."""
        until(lambda: not json.loads(self.get(f"{path}/progress").body)["status"])
        return self.get(path).text

    def descendants(self):
        return psutil.Process(self.process.pid).children(recursive=True)

    def workers(self):
        children = psutil.Process(self.process.pid).children()
        return [child for child in children if child.status() != "zombie" and "spawn_main" in " ".join(child.cmdline())]


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@contextmanager
def serving(folder, *flags):
    server = Server(folder, *flags)
    with server.process:
        try:
            yield server
        finally:
            server.process.terminate()
