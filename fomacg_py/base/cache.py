"""Keeps what was made from a file, such as a grammar's image. A fault here only costs making it again.

An entry is a head and the data. The head starts with its own size, in 8 bytes. Its items end in NULs, and
the first letter of each says what it is: the name that the source had, a warning, or the digest and the
path of an included file. The data's own reader must check the data, as the image's checksum does.
"""

from __future__ import annotations

import os

from fomacg_py import __version__
from fomacg_py.base import PRECOMPILED
from fomacg_py.base.mapping import map_file

try:
    from _blake2 import blake2b  # hashlib would load OpenSSL, which takes longer than the hashing
except ImportError:
    from hashlib import blake2b

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

_PACKAGE = os.path.dirname(os.path.dirname(__file__))
_MOST_BYTES = 500 << 20
_DIGEST = 40
_NAME, _WARNING, _INCLUDED = "N", "W", "I"


def folder() -> str | None:
    chosen = os.environ.get("FOMACG_CACHE")
    if chosen is not None:
        return chosen or None
    base = os.environ.get("XDG_CACHE_HOME", "")
    base = base if os.path.isabs(base) else os.path.expanduser("~/.cache")
    return os.path.join(base, "fomacg") if os.path.isabs(base) else None


def _digest(data: bytes | memoryview) -> str:
    return blake2b(data, digest_size=_DIGEST // 2).hexdigest()


def _build(place: str) -> list[tuple[str, int, int]]:
    """What tells apart two builds of one version: the size and the time of each module under a folder."""
    found = []
    for file in os.scandir(place):
        if file.name.endswith((".py", ".so")):
            status = file.stat()
            found.append((file.name, status.st_size, status.st_mtime_ns))
        elif file.name != "__pycache__" and file.is_dir():
            found += _build(file.path)
    return sorted(found)


class Entry:
    """The place in the cache for what is made from the file `path`, which holds `content`.

    `settings` is whatever else bears on the result, and `makers` names the packages that do the work, such
    as `("analyzer",)`. A change to either gives another entry.
    """

    def __init__(self, path: str, content: bytes | memoryview, settings: object, makers: Sequence[str]):
        self.warnings: list[str] = []  # those that were stored with what `find` gave
        self._path = path
        builds = [_build(os.path.join(_PACKAGE, maker)) for maker in makers]
        key = ascii([_digest(content), settings, __version__, builds])
        # Included files are sought beside the source, so a source that has any is also known by its place.
        place = ascii([os.path.dirname(os.path.abspath(path)), os.path.realpath(path)])
        self._plain_name = f"{_digest(key.encode())}.cached"
        self._placed_name = f"{_digest((key + place).encode())}.cached"

    def find(self) -> memoryview | None:
        for place in filter(None, (os.environ.get(PRECOMPILED), folder())):
            for name in (self._plain_name, self._placed_name):
                try:
                    return self._open(os.path.join(place, name))
                except (OSError, ValueError):
                    continue
        return None

    def _open(self, path: str) -> memoryview:
        entry = map_file(path)
        end = 8 + int.from_bytes(entry[:8], "little")
        first, *items = bytes(entry[8:end]).decode("utf-8", "surrogatepass").split("\0")
        if not first.startswith(_NAME):
            raise ValueError("the entry is damaged")
        former = f"{first[1:]}:"  # equal content may have been stored under another name
        warnings = []
        for item in items:
            kind, text = item[:1], item[1:]
            if kind == _INCLUDED and _digest(map_file(text[_DIGEST:])) != text[:_DIGEST]:
                raise ValueError("an included file has changed")
            if kind == _WARNING:
                warnings.append(f"{self._path}:{text[len(former) :]}" if text.startswith(former) else text)
        self.warnings = warnings
        return entry[end:]

    def store(
        self, data: bytes, warnings: Sequence[str] = (), included: Sequence[str] = (), started_ns: int = 0
    ) -> None:
        """Keep `data`, unless an included file was edited after `started_ns`, when the reading began."""
        from contextlib import suppress

        place = folder()
        with suppress(OSError):
            if place and all(os.stat(file).st_ctime_ns < started_ns for file in included):
                os.makedirs(place, mode=0o700, exist_ok=True)
                self.write(place, data, warnings, included)
                _prune(place)

    def write(self, place: str, data: bytes, warnings: Sequence[str], included: Sequence[str]) -> str:
        """Put the entry in the folder `place`, and give its path."""
        from fomacg_py.base.files import write_atomic

        items = [_NAME + self._path]
        items += [_WARNING + warning.replace("\0", "\\0") for warning in warnings]
        items += [_INCLUDED + _digest(map_file(file)) + os.path.abspath(file) for file in included]
        head = "\0".join(items).encode("utf-8", "surrogatepass")
        head += bytes(8 - len(head) % 8)  # the data starts on a multiple of 8
        path = os.path.join(place, self._placed_name if included else self._plain_name)
        write_atomic(path, len(head).to_bytes(8, "little") + head + data)
        return path


def _prune(cache: str) -> None:
    entries = [entry for entry in os.scandir(cache) if entry.name.endswith(".cached")]
    total = 0
    for entry in sorted(entries, key=lambda entry: -max(entry.stat().st_atime, entry.stat().st_mtime)):
        total += entry.stat().st_size
        if total > _MOST_BYTES:
            os.unlink(entry.path)
