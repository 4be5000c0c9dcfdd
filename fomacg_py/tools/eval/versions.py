"""Other versions of a grammar's file: the one in a git revision, and each that is saved from now on."""

from __future__ import annotations

import os
import subprocess
import time
from collections.abc import Callable, Iterable

from fomacg_py.api.grammar import Grammar
from fomacg_py.base.errors import InputError
from fomacg_py.base.files import decode_text, read_bytes
from fomacg_py.image.file import is_image
from fomacg_py.tools.common.rulebook import Rulebook
from fomacg_py.tools.common.texts import Warn

_POLL_SECONDS = 0.02


def compile_file(
    path: str, name: str, read: Callable[[str], bytes], encoding: str | None, warn: Warn
) -> Rulebook:
    """Compile the grammar at `path`, and call it `name`. `read` gives each file's content.

    The cache is left out: it would keep every draft, and give back only the image.
    """
    from fomacg_py.compiler import compile_model
    from fomacg_py.grammar import is_cg3_binary, plain_text, read_origin
    from fomacg_py.grammar.model import Origin

    def text_of(file: str) -> str:
        return decode_text(read(file), file, encoding)

    data = read(path)
    if is_image(data[:8]):
        return Rulebook(Grammar(data, name))
    content = data if is_cg3_binary(data) else plain_text(decode_text(data, path, encoding))
    model = read_origin(Origin(path, content, False, None), text_of, False)
    for warning in model.warnings:
        warn(warning)
    return Rulebook(Grammar(compile_model(model), name), model)


def _git(folder: str, *arguments: str) -> subprocess.CompletedProcess[bytes]:
    return subprocess.run(["git", "-C", folder, *arguments], capture_output=True, stdin=subprocess.DEVNULL)


class Revision:
    """The files of a git revision. `wanted` is a revision, such as `HEAD~2`, or `REVISION:PATH`."""

    def __init__(self, wanted: str, grammar: str) -> None:
        revision, _, path = wanted.partition(":")
        folder = os.path.dirname(os.path.realpath(grammar))
        try:
            found = _git(
                folder,
                "rev-parse",
                "--show-toplevel",
                "--verify",
                "--quiet",
                "--end-of-options",
                f"{revision}^{{commit}}",
            )
        except FileNotFoundError:
            raise InputError(f"{wanted}: there is no such file, and git is not installed") from None
        if found.returncode:
            said = found.stderr.decode(errors="replace").strip().partition("\n")[0].removeprefix("fatal: ")
            cause = f"git says of {grammar}: {said}" if said else f"no such revision of {grammar}"
            raise InputError(f"{wanted}: there is no such file, and {cause}")
        self._top, self._commit = os.fsdecode(found.stdout).splitlines()
        self._revision = revision
        # As in git, a path starts from the top of the repository unless it starts with a dot.
        self.path = (
            path if path.startswith(("./", "../")) else os.path.join(self._top, path) if path else grammar
        )
        self.name = wanted if path else f"{revision}:{grammar}"

    def read(self, path: str) -> bytes:
        """An included file that the revision lacks, such as a generated one, is read as it is now."""
        inside = os.path.relpath(os.path.realpath(path), self._top)
        found = _git(self._top, "cat-file", "blob", f"{self._commit}:{inside}")
        if not found.returncode:
            return found.stdout
        if path == self.path:
            raise InputError(f"{inside}: the revision {self._revision} has no such file")
        return read_bytes(path)


Stamp = tuple[int, int, int] | None


def _stamp(path: str) -> Stamp:
    try:
        status = os.stat(path)
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino


class Watcher:
    """Tells when files are saved. It polls, since editors save in many ways, and the files are few."""

    def __init__(self) -> None:
        self._stamps: dict[str, Stamp] = {}

    def watch(self, paths: Iterable[str]) -> None:
        """Call this before reading them, so that no save is missed."""
        for path in paths:
            self._stamps.setdefault(path, _stamp(path))

    def read(self, path: str) -> bytes:
        self.watch([path])
        return read_bytes(path)

    def wait(self) -> set[str]:
        """The files that have changed, once they have stood still for a moment."""
        last = self._stamps
        while True:
            time.sleep(_POLL_SECONDS)
            now = {path: _stamp(path) for path in self._stamps}
            if now == last and now != self._stamps:
                changed = {path for path in now if now[path] != self._stamps[path]}
                self._stamps = now
                return changed
            last = now
