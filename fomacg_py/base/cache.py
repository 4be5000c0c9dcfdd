"""Keeps compiled grammars in the user's cache folder. Whatever goes wrong here only costs a compilation.

An entry is the size of a list of included files, that list (each one's digest and path), and the image.
"""

from __future__ import annotations

import os

from fomacg_py import __version__
from fomacg_py.base.mapping import map_file

try:
    from _blake2 import blake2b  # hashlib would load OpenSSL, which takes longer than the hashing
except ImportError:
    from hashlib import blake2b

_COMPILER = ("grammar", "patterns", "compiler", "image")
_MOST_BYTES = 500 << 20
_DIGEST = 40


def folder() -> str | None:
    chosen = os.environ.get("FOMACG_CACHE")
    if chosen is not None:
        return chosen or None
    base = os.environ.get("XDG_CACHE_HOME", "")
    base = base if os.path.isabs(base) else os.path.expanduser("~/.cache")
    return os.path.join(base, "fomacg") if os.path.isabs(base) else None


def _digest(data: bytes | memoryview) -> str:
    return blake2b(data, digest_size=_DIGEST // 2).hexdigest()


def _release() -> list[object]:
    """The version, and what tells apart two builds of one version."""
    found: list[object] = [__version__]
    for part in _COMPILER:
        files = [
            f
            for f in os.scandir(os.path.join(os.path.dirname(__file__), os.pardir, part))
            if f.name.endswith(".py")
        ]
        found += sorted((file.name, file.stat().st_size, file.stat().st_mtime_ns) for file in files)
    return found


class Entry:
    def __init__(self, path: str, content: memoryview, settings: object) -> None:
        self._folder = folder()
        key = ascii([_digest(content), settings, _release()])
        # Included files are sought beside the grammar, so a grammar that has any is also known by its place.
        place = ascii([os.path.dirname(os.path.abspath(path)), os.path.realpath(path)])
        self._names = [f"{_digest(text.encode())}.cached" for text in (key, key + place)]

    def find(self) -> memoryview | None:
        for name in self._names if self._folder else ():
            try:
                data = map_file(os.path.join(self._folder or "", name))
                size = int.from_bytes(data[:8], "little")
                listed = [os.fsdecode(item) for item in bytes(data[8 : 8 + size]).split(b"\0") if item]
                if all(_digest(map_file(item[_DIGEST:])) == item[:_DIGEST] for item in listed):
                    return data[8 + size :] if bool(listed) == (name == self._names[1]) else None
            except (OSError, ValueError):
                continue
        return None

    def store(self, image: bytes, included: list[str], started_ns: int) -> None:
        from contextlib import suppress

        from fomacg_py.base.files import write_atomic

        if self._folder is None:
            return
        with suppress(OSError):
            listed = b"".join(
                os.fsencode(_digest(map_file(f)) + os.path.abspath(f)) + b"\0" for f in included
            )
            if any(started_ns <= os.stat(file).st_ctime_ns for file in included):
                return  # it may have been edited since it was read
            listed += bytes(-len(listed) % 8)
            os.makedirs(self._folder, mode=0o700, exist_ok=True)
            target = os.path.join(self._folder, self._names[bool(included)])
            write_atomic(target, len(listed).to_bytes(8, "little") + listed + image)
            _prune(self._folder)


def _prune(cache: str) -> None:
    entries = [entry for entry in os.scandir(cache) if entry.name.endswith(".cached")]
    total = 0
    for entry in sorted(entries, key=lambda entry: -max(entry.stat().st_atime, entry.stat().st_mtime)):
        total += entry.stat().st_size
        if total > _MOST_BYTES:
            os.unlink(entry.path)
