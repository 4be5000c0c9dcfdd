"""One stream on several threads, with the output and the messages of one.

The input is cut into blocks, and a round takes one for each thread. The *holder* is the engine that has the
true state, and it runs the first. Each of the others is run by a *scout*, which starts afresh a little before
its block. After this run-in, an engine has nearly always forgotten where it started. So if the scout comes to
its block with the fingerprint that the holder leaves the block before with, its output is right, and it
becomes the holder. If not, the holder runs that block too.
"""

from __future__ import annotations

from fomacg_py.base.errors import FomacgError
from fomacg_py.runner.session import Session, log_warning

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Mapping
    from typing import Any

    from fomacg_py.runner._runner import LoadedImage
    from fomacg_py.runner.workers import Task, Workers

_BLOCK = 1 << 20
_PIECE = 1 << 16  # the output of so much stays in the processor's cache
_RUN_IN = 24 << 10
_LEAST_RUN_INS = 4  # a shorter block is not worth a scout
_MOST_MISSES = 8


class _Place:
    def __init__(self, offset: int, line: int) -> None:
        self.offset = offset
        self.line = line  # from 0


def _cohort_start(data: bytes, stream: str, start: int, end: int) -> int | None:
    """Where a cohort seems to start in this stretch. A wrong guess costs only time."""
    if stream == "visl":
        line_break = data.find(b'\n"<', start, end)
        return None if line_break < 0 else line_break + 1
    while (start := data.find(b"$", start, end) + 1) > 0:
        caret = data.find(b"^", start, end)
        if caret < 0:
            break
        if data[caret - 1] != ord("\\"):
            return caret
        start = caret
    return None


class _Engine(Session):
    """It keeps its output and its warnings, until they are known to be right."""

    def __init__(self, image: LoadedImage, options: Mapping[str, Any], name: str) -> None:
        self.warnings: list[str] = []
        super().__init__(image, options, name, self.warnings.append)
        self._stream: str = options["stream"]
        # As a scout: its fingerprint at the start of its block, if all went well.
        self.entry: int | None = None
        self.entry_counts = (0, 0, 0)
        self.output: list[bytes] = []

    def run(self, block: memoryview) -> None:
        for start in range(0, len(block), _PIECE):
            self.output.append(self.feed(block[start : start + _PIECE]))

    def scout(self, data: bytes, run_in: int, start: int, end: int, place: _Place) -> None:
        """`place` is that of `data[0]` in the stream."""
        self.entry = None
        self.output.clear()
        first = _cohort_start(data, self._stream, max(start - run_in, 0), start)
        if first is None:
            return
        self.restart_at(place.offset, place.line, data, first)
        try:
            self.feed(memoryview(data)[first:start])
            self.warnings.clear()
            entry, self.entry_counts = self.fingerprint(), self.counts()
            self.run(memoryview(data)[start:end])
        except (FomacgError, MemoryError):
            return  # the holder will meet the fault itself, if it is real
        self.entry = None if self.fingerprint() is None else entry


class Relay(Session):
    """A session that gathers its input into rounds. A NUL, `drain` or `finish` brings out all that is due.

    One round runs while the caller writes the output of the last, and reads for the next.
    """

    def __init__(
        self,
        image: LoadedImage,
        options: Mapping[str, Any],
        name: str = "<input>",
        warn: Callable[[str], None] = log_warning,
        block_size: int = _BLOCK,
        run_in: int = _RUN_IN,
    ) -> None:
        super().__init__(image, options, name, warn)
        self.relayed = 0  # the bytes of input that scouts have taken off the holder
        self._options = options
        self._block_size = block_size
        self._run_in = run_in
        self._holder = _Engine(image, options, name)
        self._scouts: list[_Engine] = []
        self._round: Task | None = None
        self._threads: Workers | None = None
        self._start_stream()

    def _start_stream(self) -> None:
        if self._threads is not None:
            self._threads.stop()
        self._threads = None
        self._pending: list[bytes] = []
        self._pending_size = 0
        self._place = _Place(0, 0)
        self._misses = 0
        self._output: list[bytes] = []
        self._warnings: list[str] = []
        self._fault: BaseException | None = None

    def feed(self, chunk: bytes | bytearray | memoryview, /) -> bytes:
        self._pending.append(bytes(chunk))
        self._pending_size += len(chunk)
        if b"\0" in self._pending[-1]:
            return self.drain()
        if self._pending_size < self._block_size * self._options["jobs"]:
            return b""
        data = self._take_pending()
        self._wait()
        if self._fault is not None:
            return self._collect()
        made = self._take_made()
        self._round = self._start(self._run_rounds, data)
        return self._hand_on(*made)

    def drain(self) -> bytes:
        self._wait()
        if self._fault is None:
            self._run_rounds(self._take_pending())
        return self._collect()

    def feed_words(self, text: bytes, marks: bytes) -> bytes:
        """Numbered words are the holder's alone."""
        self._misses = _MOST_MISSES
        return self._after_draining(lambda: self._holder.feed_words(text, marks))

    def finish(self) -> bytes:
        output = self._after_draining(lambda: self._holder.finish())
        self._start_stream()
        return output

    def position(self) -> tuple[int, int]:
        self._wait()
        return self._holder.position()

    def cohorts_read(self) -> int:
        self._wait()
        return self._holder.cohorts_read()

    def _after_draining(self, step: Callable[[], bytes]) -> bytes:
        self._output = [self.drain()]
        try:
            self._holder.output.append(step())
        except FomacgError as error:
            self._fault = error
        return self._collect()

    def _take_pending(self) -> bytes:
        data = b"".join(self._pending)
        self._pending.clear()
        self._pending_size = 0
        return data

    def _start(self, job: Callable[..., None], *arguments: object) -> Task:
        """The threads last as long as the stream, since a new one shares its parent's core for a while."""
        if self._threads is None:
            from fomacg_py.runner.workers import Workers

            self._threads = Workers(self._options["jobs"])
        return self._threads.start(job, *arguments)

    def _wait(self) -> None:
        if self._round is not None:
            self._round.wait()
        self._round = None

    def _collect(self) -> bytes:
        """All that the rounds have made, or the fault that has ended them."""
        self._wait()
        fault = self._fault
        output = self._hand_on(*self._take_made())
        if fault is None:
            return output
        self._start_stream()
        if isinstance(fault, FomacgError):
            fault.output = output + fault.output
        raise fault

    def _take_made(self) -> tuple[list[bytes], list[str]]:
        self._take_from_holder()
        made = self._output, self._warnings
        self._output = []
        self._warnings = []
        return made

    def _hand_on(self, output: list[bytes], warnings: list[str]) -> bytes:
        """In the caller's thread."""
        for warning in warnings:
            self.warn(warning)
        return b"".join(output)

    def _take_from_holder(self) -> None:
        self._output += self._holder.output
        self._holder.output.clear()
        self._warnings += self._holder.warnings
        self._holder.warnings.clear()

    def _run_rounds(self, data: bytes) -> None:
        jobs = self._options["jobs"]
        rounds = max(len(data) // (self._block_size * jobs), 1)
        try:
            for number in range(rounds):
                self._run_round(data[len(data) * number // rounds : len(data) * (number + 1) // rounds])
        except BaseException as error:
            self._fault = error

    def _run_round(self, data: bytes) -> None:
        count = min(self._options["jobs"], len(data) // (_LEAST_RUN_INS * self._run_in + 1))
        if count < 2 or self._misses >= _MOST_MISSES or self._holder.fingerprint() is None:
            count = 1
        # A scout has its run-in to do too, so the holder's block is longer by as much.
        share = (len(data) - self._run_in) // count
        edges = [0, *(len(data) - share * later for later in reversed(range(count)))]
        runs = [self._send_scout(index, data, *edges[index + 1 : index + 3]) for index in range(count - 1)]
        try:
            self._holder.run(memoryview(data)[: edges[1]])
        finally:
            for run in runs:
                run.wait()
        for index in range(count - 1):
            self._follow(index, memoryview(data)[edges[index + 1] : edges[index + 2]])
        line, _ = self._holder.position()
        self._place = _Place(self._place.offset + len(data), line - 1 + self._holder.carried().count(b"\n"))

    def _send_scout(self, index: int, data: bytes, start: int, end: int) -> Task:
        if index == len(self._scouts):
            self._scouts.append(_Engine(self.image, self._options, self.name))
        return self._start(self._scouts[index].scout, data, self._run_in, start, end, self._place)

    def _follow(self, index: int, block: memoryview) -> None:
        """The holder has come to the start of this scout's block."""
        scout = self._scouts[index]
        if scout.entry is None or scout.entry != self._holder.fingerprint():
            self._misses += 1
            if 2 * self._run_in * _LEAST_RUN_INS < self._block_size:
                self._run_in *= 2
            self._holder.run(block)
            return
        scout.add_to_counts(
            *(true - own for true, own in zip(self._holder.counts(), scout.entry_counts, strict=True))
        )
        self._take_from_holder()
        self._scouts[index], self._holder = self._holder, scout
        self._misses = max(self._misses - 1, 0)
        self.relayed += len(block)
