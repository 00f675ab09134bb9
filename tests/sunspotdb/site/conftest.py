import threading

import pytest
import waitress

from sunspotdb.site import Options, create_app


@pytest.fixture
def site():
    """Make a visitor of a client's archive, who calls the application in this process."""

    def visitor(client, **options):
        return create_app(client.database, Options(**options)).test_client()

    return visitor


@pytest.fixture
def served():
    """Serve a client's archive on loopback, and return the address."""
    running = []

    def serve(client, **options):
        server = waitress.create_server(create_app(client.database, Options(**options)), host="127.0.0.1", port=0)
        running.append((server, threading.Thread(target=server.run, daemon=True)))
        running[-1][1].start()
        return f"http://127.0.0.1:{server.effective_port}"

    yield serve
    for server, thread in running:
        server.task_dispatcher.shutdown()
        server.trigger.pull_trigger(lambda server=server: waitress.wasyncore.close_all(server._map))
        thread.join()
