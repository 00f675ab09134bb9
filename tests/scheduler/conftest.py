import json
import logging
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest


class Webhook(ThreadingHTTPServer):
    """Takes Apprise's JSON messages, on loopback."""

    secret = "s3cr3t-t0ken"

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"json://keeper:{self.secret}@127.0.0.1:{self.server_port}/{self.secret}"
        self.code, self.messages = 200, []
        self.refuses = lambda message: False
        self.answering = threading.Event()
        self.answering.set()

    @property
    def titles(self):
        return [message["title"].removeprefix("sunspotdb: ") for message in self.messages]


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        message = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        self.server.answering.wait()
        code = 400 if self.server.refuses(message) else self.server.code
        if code == 200:
            self.server.messages.append(message)
        self.send_response(code)
        self.end_headers()
        self.wfile.write(self.path.encode())

    def log_message(self, *arguments):
        pass


@pytest.fixture
def new_webhook(monkeypatch):
    """Each is added to SUNSPOTDB_NOTIFY."""
    made = []

    def make():
        made.append(Webhook())
        threading.Thread(target=made[-1].serve_forever, args=[0.01], daemon=True).start()
        monkeypatch.setenv("SUNSPOTDB_NOTIFY", " ".join(webhook.url for webhook in made))
        return made[-1]

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    yield make
    for webhook in made:
        webhook.answering.set()
        webhook.shutdown()
        webhook.server_close()


@pytest.fixture
def webhook(new_webhook):
    return new_webhook()


@pytest.fixture
def once(db, monkeypatch):
    """Start the scheduler afresh in this process, for one round. With `next_slot`, time has moved on."""
    monkeypatch.setattr(logging.root, "handlers", [])

    def run(*options, next_slot=False):
        if next_slot:
            db.rows("UPDATE core.attempts SET slot = to_timestamp(attempt_id) WHERE slot IS NOT NULL")
        return db.run("schedule", "--cron", "@yearly", "--out", db.folder / "out", "--once", "--settle", 0, *options)

    return run
