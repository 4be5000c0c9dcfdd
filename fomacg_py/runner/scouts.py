"""The threads that run blocks of a stream ahead of their turn."""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Mapping
from threading import Condition, Thread
from typing import Any

from fomacg_py.base.errors import FomacgError
from fomacg_py.runner._runner import LoadedImage, Run, Scout
from fomacg_py.runner.session import Session

# A wrong start costs only time.
_COHORT_START = {"apertium": re.compile(rb"\$[^$^\\]{0,1000}(\^)"), "visl": re.compile(rb'\n(")<')}


class Block:
    def __init__(self, data: bytearray, offset: int) -> None:
        self.data, self.offset = data, offset
        self.taken = self.busy = False
        self.run: Run | None = None
        self.output = memoryview(b"")


class _ScoutSession(Session):
    def __init__(self, image: LoadedImage, options: Mapping[str, Any]) -> None:
        super().__init__(image, options)
        self._scout, self._start = Scout(self), _COHORT_START[options["stream"]]

    def note_warning(self, message: str) -> None:
        self._scout.spoil()

    def explore(self, block: Block, order: bytes) -> None:
        if found := self._start.search(block.data):
            self._scout.place(block.offset + found.start(1), 0, order)
            try:
                output = self.feed(memoryview(block.data)[found.start(1) :])
            except FomacgError as error:
                output = error.output
            block.run, block.output = self._scout.take_run(), memoryview(output)


class Scouts:
    """The blocks that wait for the anchor. `order` is the latest true order, and so the best guess."""

    def __init__(self, image: LoadedImage, options: Mapping[str, Any], order: bytes) -> None:
        self.order = order
        self._image, self._options = image, options
        self._blocks: deque[Block] = deque()
        self._changed = Condition()
        self._threads, self._open = 0, True

    def __len__(self) -> int:
        return len(self._blocks)

    def add(self, block: Block) -> None:
        with self._changed:
            self._blocks.append(block)
            self._changed.notify_all()
        if self._threads < min(self._options["jobs"], len(self._blocks)) - 1:
            self._threads += 1
            Thread(target=self._work, name="fomacg scout", daemon=True).start()

    def take(self) -> Block:
        """The first block, once any scout has done with it."""
        with self._changed:
            block = self._blocks.popleft()
            self._changed.wait_for(lambda: not block.busy)
        return block

    def close(self) -> None:
        with self._changed:
            self._open = False
            self._changed.notify_all()

    def _choose(self) -> Block | None:
        """The second block that is free: the anchor has the first to do meanwhile."""
        free = [block for block in self._blocks if not block.taken]
        return free[1] if len(free) > 1 else None

    def _work(self) -> None:
        session = _ScoutSession(self._image, self._options)
        while True:
            with self._changed:
                self._changed.wait_for(lambda: not self._open or self._choose())
                block = self._choose()
                if not self._open or block is None:
                    return
                block.taken = block.busy = True
            try:
                session.explore(block, self.order)
            except MemoryError:
                return  # the anchor can do without
            finally:
                with self._changed:
                    block.busy = False
                    self._changed.notify_all()
