"""One stream on several threads, with the result of one.

The caller's thread is the anchor, which reads the stream in order. The others are scouts. The anchor gives
way to a scout's output wherever _relay.pyx proves it right, and so it alone gives warnings and meets faults.
"""

from __future__ import annotations

import weakref
from collections.abc import Callable, Mapping
from typing import Any

from fomacg_py.base.errors import FomacgError
from fomacg_py.image import layout
from fomacg_py.runner._runner import Anchor, LoadedImage
from fomacg_py.runner.scouts import Block, Scouts
from fomacg_py.runner.session import Session, log_warning

_BLOCK = 1 << 19
_BLOCKS_A_THREAD = 3
_LEAST_GAIN = 0.75  # stretches between hand-overs cost the anchor about three times their share
_MOST_MISSES = 9
_LEAST_SHARE = 128  # a stretch under this part of a block is quicker to run than to hand over


def can_relay(image: LoadedImage, options: Mapping[str, Any]) -> bool:
    """Variables and changes to other windows cannot be guessed, and requests are too short to share."""
    stateful = image.traits() & (layout.USES_VARIABLES | layout.CHANGES_OTHER_WINDOWS)
    return not (stateful or options["always_span"] or options["null_flush"])


class _GiveWay(Exception):
    """Carries the output that is due, and the byte, the line and the order with which the anchor goes on."""


class Relay(Session):
    """A session that gathers its input into blocks. A NUL, `drain` or `finish` brings out all that is due."""

    def __init__(
        self,
        image: LoadedImage,
        options: Mapping[str, Any],
        name: str = "<input>",
        warn: Callable[[str], None] = log_warning,
        block_size: int = _BLOCK,
    ) -> None:
        super().__init__(image, options, name, warn)
        self.relayed = 0  # the bytes of input that the scouts have taken off the anchor
        self._options, self._block_size, self._anchor = options, block_size, Anchor(self)
        self._start_stream()

    def _start_stream(self) -> None:
        self._scouts = Scouts(self.image, self._options, self._anchor.order())
        self._close_scouts = weakref.finalize(self, self._scouts.close)
        self._block = Block(bytearray(), 0)
        self._pending = bytearray()
        self._gathered = self._misses = self._rest = 0
        self._warned: tuple[int, set[str]] = (0, set())

    def _end_stream(self) -> None:
        self._close_scouts()
        self._anchor.restart()
        self._start_stream()

    def feed(self, chunk: bytes | bytearray | memoryview, /) -> bytes:
        before = len(self._pending)
        self._pending += chunk
        if self._pending.find(0, before) >= 0 or self._anchor.is_alone():
            return self.drain()
        return self._advance(self._block_size, self._most_blocks())

    def drain(self) -> bytes:
        return self._advance(1, 0)

    def finish(self) -> bytes:
        output = self.drain()
        try:
            return output + super().finish()
        except FomacgError as error:
            error.output = output + error.output
            raise
        finally:
            self._end_stream()

    def _most_blocks(self) -> int:
        return 0 if self._anchor.is_alone() else _BLOCKS_A_THREAD * int(self._options["jobs"])

    def _advance(self, least: int, ahead: int) -> bytes:
        """Make blocks of `least` bytes or more, and finish all but the last `ahead` of them."""
        output: list[bytes | memoryview] = []
        try:
            while len(self._pending) >= least or len(self._scouts) > ahead:
                if len(self._pending) >= least and len(self._scouts) <= self._most_blocks():
                    block = Block(self._pending[: self._block_size], self._gathered)
                    del self._pending[: self._block_size]
                    self._gathered += len(block.data)
                    block.taken, self._rest = self._rest > 0, max(self._rest - 1, 0)
                    self._scouts.add(block)
                else:
                    self._run_block(self._scouts.take(), output)
        except BaseException as error:
            if isinstance(error, FomacgError):
                error.output = b"".join([*output, error.output])
            self._end_stream()
            raise
        return b"".join(output)

    def _run_block(self, block: Block, output: list[bytes | memoryview]) -> None:
        self._block, at, relayed = block, 0, self.relayed
        self._anchor.begin_block(block.run is not None)
        while True:
            try:
                output.append(super().feed(memoryview(block.data)[at:]))
                break
            except _GiveWay as way:
                own, theirs, offset, line, order = way.args
            output += own, theirs
            self._anchor.place(offset, line, order)
            at = offset - block.offset
        if block.run:  # where scouting does not pay, try it less and less often
            paid = self.relayed - relayed > _LEAST_GAIN * len(block.data)
            self._misses = 0 if paid else min(self._misses + 1, _MOST_MISSES)
            self._rest = (1 << self._misses) // 4
        self._scouts.order, block.run = self._anchor.order(), None

    # The engine calls the rest.

    def reach(self, start: int, line: int) -> None:
        if self._block.run and (found := self._block.run.follow(start, self._anchor.order())):
            first, last, offset, lines, order = found
            if (offset - start) * _LEAST_SHARE >= self._block_size:
                self.relayed += offset - start
                theirs = self._block.output[first:last]
                raise _GiveWay(self._anchor.give_way(), theirs, offset, line + lines, order)

    def note_warning(self, message: str) -> None:
        """The anchor reads ahead of the window that it runs, and so may read some input twice."""
        offset = self.position()[1]
        if offset > self._warned[0]:
            self._warned = offset, set()
        if offset == self._warned[0] and message not in self._warned[1]:
            self._warned[1].add(message)
            self.warn(message)
