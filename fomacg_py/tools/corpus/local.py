"""Runs jobs on processes of this machine.

The standard library's pools hang or fail every job when one worker is killed, and cannot say whose it was.
"""

from __future__ import annotations

import os
import signal
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable, Generator
from contextlib import suppress
from functools import partial
from multiprocessing.connection import Connection, Pipe, wait

from fomacg_py.tools.corpus.jobs import Job, Outcome, failure, work
from fomacg_py.tools.corpus.recipe import Recipe

# A fork would inherit the folder's lock, and multiprocessing's spawn would run the main script again.
_START = f"import sys; sys.path[:] = sys.argv[2:]; from {__name__} import serve; serve(int(sys.argv[1]))"


def serve(descriptor: int) -> None:
    pipe = Connection(descriptor)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        recipe = pipe.recv()
        while True:
            pipe.send(work(recipe, pipe.recv(), pipe.send))


def _end_with_parent() -> None:
    os.read(0, 1)  # nothing is sent, so this returns when the parent is gone
    os._exit(1)


class _Worker:
    job: Job

    def __init__(self, recipe: Recipe) -> None:
        self.pipe, theirs = Pipe()
        command = [sys.executable, "-c", _START, str(theirs.fileno()), *sys.path]
        # Ctrl-C reaches the whole group. A worker inherits this, and is stopped by its parent.
        handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
        try:
            self._process = subprocess.Popen(command, stdin=subprocess.PIPE, pass_fds=[theirs.fileno()])
        finally:
            signal.signal(signal.SIGINT, handler)
            theirs.close()
        self._recipe: Recipe | None = recipe

    def give(self, job: Job) -> None:
        self.job = job
        with suppress(OSError):  # a worker that has died is noticed when it is listened to
            if self._recipe:
                self.pipe.send(self._recipe)
            self.pipe.send(job)
        self._recipe = None

    def stop(self) -> int | None:
        self._process.kill()
        self._process.communicate()
        self.pipe.close()
        return self._process.returncode


def run_locally(
    recipe: Recipe, jobs: list[Job], processes: int, progress: Callable[[Job, int], object]
) -> Generator[tuple[Job, Outcome], None, None]:
    """Call it from the main thread. A job whose worker dies is tried once more."""
    if processes == 1:
        yield from ((job, work(recipe, job, partial(progress, job))) for job in jobs)
        return
    waiting, retried = deque(jobs), set()
    workers: list[_Worker] = []
    try:
        while waiting or workers:
            first = len(workers)
            for _ in range(min(processes - first, len(waiting))):
                workers.append(_Worker(recipe))
            for worker in workers[first:]:  # only now, so that they start up side by side
                worker.give(waiting.popleft())
            ready = wait([worker.pipe for worker in workers])
            for worker in [worker for worker in workers if worker.pipe in ready]:
                job = worker.job
                try:
                    message = worker.pipe.recv()
                except (EOFError, OSError):
                    workers.remove(worker)
                    status = worker.stop()
                    if job.name in retried:
                        yield job, failure(f"{job.shown}: its worker died twice, last with status {status}")
                    else:
                        retried.add(job.name)
                        waiting.appendleft(job)
                    continue
                if not isinstance(message, Outcome):
                    progress(job, message)
                    continue
                if waiting:
                    worker.give(waiting.popleft())
                else:
                    workers.remove(worker)
                    worker.stop()
                yield job, message
    finally:
        for worker in workers:
            worker.stop()
