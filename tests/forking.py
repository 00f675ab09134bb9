"""Commands as real processes that start at once, since each is a fork of a process that has imported the product."""

import atexit
import multiprocessing
import os
import subprocess
import sys

IS_POSSIBLE = sys.platform == "linux"
_IMPORTED_BEFOREHAND = [
    "pytest",  # A fork imports the script that started the tests.
    "alembic.command",
    "etl.importing",
    "scheduler.service",
    "sqlalchemy.dialects.postgresql",
    "sunspotdb.cli",
    "sunspotdb.publishing",
]


class ForkedCommand:
    """Behaves as `subprocess.Popen` of `sunspotdb` does, in a process group of its own, with its output in `log`."""

    def __init__(self, arguments, environment, log):
        context = multiprocessing.get_context("forkserver")
        context.set_forkserver_preload(_IMPORTED_BEFOREHAND)
        self._arguments = arguments
        self._process = context.Process(target=_run, args=(arguments, environment, log))
        self._process.start()
        self.pid, self.kill, self.terminate = self._process.pid, self._process.kill, self._process.terminate

    def poll(self):
        return self._process.exitcode

    def send_signal(self, number):
        os.kill(self.pid, number)

    def wait(self, timeout=None):
        self._process.join(timeout)
        if self.poll() is None:
            raise subprocess.TimeoutExpired(self._arguments, timeout)
        return self.poll()


def _run(arguments, environment, log):
    os.setpgid(0, 0)
    with log.open("a") as file:
        for stream in (sys.stdout, sys.stderr):
            os.dup2(file.fileno(), stream.fileno())
    os.environ.clear()
    os.environ.update(environment)
    sys.argv = ["sunspotdb", *arguments]
    from sunspotdb.cli import main

    try:
        main()
    finally:
        atexit._run_exitfuncs()  # A fork would end without them.
