"""Previews and imports run beside the server's threads, so that no visitor waits for somebody else's file."""

import logging
import threading
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass, field

from etl.deliveries.trials import CancelledError, Progress
from store.errors import SunspotError

_PATIENCE = {False: 10.0, True: 1.0}  # Seconds that a request waits for a small and for a large upload.
_log = logging.getLogger(__name__)


@dataclass
class Job:
    is_import: bool
    is_large: bool
    progress: Progress = field(default_factory=Progress)
    has_failed: bool = False
    ended: threading.Event = field(default_factory=threading.Event)
    before: "Job | None" = None
    """The preview that an import waits for."""


class Workers:
    """Runs each upload's jobs in order. Large uploads go one at a time, so that small ones get in between."""

    def __init__(self) -> None:
        self._large = threading.Lock()
        self._jobs: dict[str, Job] = {}
        self._lock = threading.Lock()

    def running(self, upload_id: str) -> Job | None:
        job = self._jobs.get(upload_id)
        return job if job and not job.ended.is_set() else None

    def take_failure(self, upload_id: str) -> bool:
        """Whether the upload's last job failed. A failure is reported once, and then forgotten."""
        with self._lock:
            job = self._jobs.get(upload_id)
            return bool(job and job.ended.is_set() and self._jobs.pop(upload_id).has_failed)

    def start(self, upload_id: str, job: Job, work: Callable[[], None]) -> bool:
        """Start a job, or return False if the upload is busy. Only an import may queue, and only behind a preview."""
        with self._lock:
            before = self.running(upload_id)
            if before and (before.is_import or not job.is_import):
                return False
            self._jobs[upload_id], job.before = job, before
        # A daemon, so that the server can stop at once: an unfinished transaction stores nothing.
        threading.Thread(target=self._run, args=(upload_id, job, work), daemon=True).start()
        return True

    def cancel(self, upload_id: str) -> None:
        """Make the upload's running and queued jobs stop at their next step."""
        job = self.running(upload_id)
        while job:
            job.progress.is_cancelled = True
            job = job.before

    def wait_briefly(self, upload_id: str) -> None:
        if job := self.running(upload_id):
            job.ended.wait(_PATIENCE[job.is_large])

    def _run(self, upload_id: str, job: Job, work: Callable[[], None]) -> None:
        try:
            if job.before:
                job.before.ended.wait()
            with self._large if job.is_large else nullcontext():
                work()
        except CancelledError:
            _log.info("The work on an upload was cancelled.")
        except Exception as error:
            _log.error("An upload failed: %s", error, exc_info=not isinstance(error, SunspotError))
            job.has_failed = True
        finally:
            with self._lock:
                if self._jobs.get(upload_id) is job and not job.has_failed:
                    del self._jobs[upload_id]
                job.ended.set()
