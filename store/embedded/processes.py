"""Find the processes of the server that runs in a data folder, trusting no pid file."""

import contextlib
import hashlib
import signal
import sys
import time
from pathlib import Path

import psutil


class ServerProcesses:
    def __init__(self, data: Path) -> None:
        self.data = data
        self._pid_file = data / "postmaster.pid"

    def pid_lines(self) -> list[str]:
        """The lines of postmaster.pid: pid, data folder, start time, port, socket folder, address, shared memory, state."""
        try:
            return [line.strip() for line in self._pid_file.read_text(errors="replace").splitlines()]
        except FileNotFoundError:
            return []

    def postmaster(self) -> psutil.Process | None:
        """The server's main process, or None. The pid file is checked, since it may be stale, empty or another's copy."""
        with contextlib.suppress(IndexError, ValueError, psutil.Error):
            process = psutil.Process(int(self.pid_lines()[0]))
            if self._is_ours(process):
                return process
        return None

    def state(self) -> str | None:
        """The server's state, such as "starting" or "ready". None if it does not run."""
        if self.postmaster() is None:
            return None
        lines = self.pid_lines()
        return lines[7] if len(lines) > 7 else "starting"

    @property
    def tag(self) -> str:
        """The name in the title of each of the server's processes. A moved data folder keeps it, and a copy gets another."""
        status = self.data.stat()
        return "sunspotdb-" + hashlib.sha256(f"{status.st_dev}:{status.st_ino}".encode()).hexdigest()[:12]

    def _is_ours(self, process: psutil.Process) -> bool:
        try:
            return process.name().startswith("postgres") and (
                self.tag in " ".join(process.cmdline()) or self.data.samefile(process.cwd())
            )
        except (psutil.Error, OSError):
            return False

    def clear_remains(self) -> bool:
        """End the processes of a server that lost its postmaster; they would block the next start."""
        found = False
        deadline = time.monotonic() + 10
        while remains := [process for process in psutil.process_iter() if self._is_ours(process)]:
            found = True
            for process in remains:
                with contextlib.suppress(psutil.NoSuchProcess):
                    if sys.platform == "win32" or time.monotonic() > deadline:
                        process.kill()
                    else:
                        process.send_signal(signal.SIGQUIT)
            time.sleep(0.05)
        self._pid_file.unlink(missing_ok=True)
        return found
