"""A few threads that take tasks in turn.

`concurrent.futures` does the same, but importing it takes longer than a second thread saves on a short text.
"""

from __future__ import annotations

from queue import SimpleQueue
from threading import Event, Thread

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable


class Task:
    def __init__(self, job: Callable[..., None], arguments: tuple[object, ...]) -> None:
        self._job = job
        self._arguments = arguments
        self._error: BaseException | None = None
        self._done = Event()

    def run(self) -> None:
        try:
            self._job(*self._arguments)
        except BaseException as error:
            self._error = error
        del self._job, self._arguments  # so that a session that is dropped can be freed
        self._done.set()

    def wait(self) -> None:
        """Raises what the job raised."""
        self._done.wait()
        if self._error is not None:
            raise self._error


class Workers:
    """The threads end at `stop`, or when nothing refers to this object any more."""

    def __init__(self, most: int) -> None:
        self._most = most
        self._tasks: SimpleQueue[Task | None] = SimpleQueue()
        self._threads: list[Thread] = []

    def start(self, job: Callable[..., None], *arguments: object) -> Task:
        if len(self._threads) < self._most:
            thread = Thread(target=_serve, args=(self._tasks,), name="fomacg", daemon=True)
            thread.start()
            self._threads.append(thread)
        task = Task(job, arguments)
        self._tasks.put(task)
        return task

    def stop(self) -> None:
        self._tasks.put(None)
        for thread in self._threads:
            thread.join()

    def __del__(self) -> None:
        self._tasks.put(None)


def _serve(tasks: SimpleQueue[Task | None]) -> None:
    while (task := tasks.get()) is not None:
        task.run()
    tasks.put(None)  # for the next thread
