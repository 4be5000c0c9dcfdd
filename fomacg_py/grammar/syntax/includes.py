"""Find and read the files that INCLUDE names."""

from __future__ import annotations

import os

from fomacg_py.base.errors import GrammarError, InputError
from fomacg_py.grammar.limits import MAX_INCLUDE_DEPTH, MAX_INCLUDES
from fomacg_py.grammar.outline import Source

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from fomacg_py.grammar.model import Origin


class Includes:
    def __init__(self, origin: Origin, read: Callable[[str], str] | None) -> None:
        """`read` gives a file's text, which the origin then keeps. Without it, the origin has them all."""
        self.origin = origin
        self.read = read
        self.open_files: list[str] = []  # the including file is the last
        self.count = 0

    def load(self, written: str) -> Source:
        if len(self.open_files) > MAX_INCLUDE_DEPTH:
            raise GrammarError(f"INCLUDE is nested more than {MAX_INCLUDE_DEPTH} deep")
        if self.count >= MAX_INCLUDES:
            raise GrammarError(f"the grammar includes files more than {MAX_INCLUDES} times")
        if self.read is not None:
            path = self._find(written)
            try:
                self.origin.included.append((path, self.read(path)))
            except InputError:
                if os.path.exists(path):
                    raise
                raise GrammarError(f"cannot include {written}: there is no file {path}") from None
        self.count += 1
        return Source(*self.origin.included[self.count - 1])

    def _find(self, written: str) -> str:
        """Beside the including file, or else in the working folder. `read` may know an unsaved file."""
        expanded = os.path.expandvars(os.path.expanduser(written))
        if "*" in expanded:
            import glob

            folder, base = os.path.split(expanded)
            expanded = min(glob.glob(os.path.join(glob.escape(folder), base)), default=expanded)
        beside = os.path.join(os.path.dirname(self.open_files[-1]), expanded)
        path = written if os.path.exists(written) and not os.path.exists(beside) else beside
        if os.path.exists(path) and not os.path.isfile(path):
            raise GrammarError(f"cannot include {written}: it is not a regular file")
        if os.path.realpath(path) in map(os.path.realpath, self.open_files):
            raise GrammarError(f"{written} includes itself, directly or through other files")
        return path
