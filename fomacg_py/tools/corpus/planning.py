"""Finds the input files, and gives each an output name of its own that it keeps from run to run."""

from __future__ import annotations

import os
import stat
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import count
from typing import NamedTuple

from fomacg_py.base.sources import compression_of
from fomacg_py.tools.corpus.jobs import Job
from fomacg_py.tools.corpus.receipts import Receipt, digest_of, load_all

SUFFIX = ".tagged"


class _File(NamedTuple):
    source: str
    shown: str
    size: int
    depth: int  # how many parts of its path name it: one, or those below the folder that was given


def _is_output(path: str, folder: str) -> bool:
    return path.startswith(folder + os.sep) and _unpacked(path).endswith(SUFFIX)


def _unpacked(path: str) -> str:
    return os.path.splitext(path)[0] if compression_of(path) else path


def _walk(top: str, folder: str, faults: list[str]) -> Iterator[tuple[str, int]]:
    def unreadable(error: OSError) -> None:
        faults.append(f"{error.filename}: cannot read: {error.strerror}")

    seen = {os.path.realpath(top), folder}
    for parent, folders, files in os.walk(top, onerror=unreadable, followlinks=True):
        wanted = []
        for name in sorted(folders):
            real = os.path.realpath(os.path.join(parent, name))
            if not name.startswith(".") and real not in seen:
                seen.add(real)
                wanted.append(name)
        folders[:] = wanted
        for path in (os.path.join(parent, name) for name in sorted(files) if not name.startswith(".")):
            yield path, os.path.relpath(path, top).count(os.sep) + 1


def _find(inputs: Iterable[str], folder: str, faults: list[str]) -> list[_File]:
    found: dict[str, _File] = {}
    for given in inputs:
        for shown, depth in _walk(given, folder, faults) if os.path.isdir(given) else [(given, 1)]:
            try:
                status = os.stat(shown)
            except (OSError, ValueError) as error:
                faults.append(f"{shown}: cannot read: {getattr(error, 'strerror', error)}")
                continue
            # A link to a file is an input by its own name, so only its folder is resolved.
            parent, base = os.path.split(shown)
            source = os.path.join(os.path.realpath(parent), base)
            if not stat.S_ISREG(status.st_mode):
                faults.append(f"{shown}: cannot read: it is not a regular file")
            elif not _is_output(os.path.realpath(source), folder):
                found.setdefault(source, _File(source, shown, status.st_size, depth))
    return list(found.values())


def _key(name: str) -> str:
    """Some file systems do not tell letter cases or the forms of an accent apart."""
    return unicodedata.normalize("NFC", name).casefold()


def _stems(file: _File, twin: bool) -> Iterator[str]:
    """The names for a file, in order of preference: it takes ever more of its path."""
    parts = os.path.abspath(file.shown).split(os.sep)[1:]
    for depth in range(file.depth, len(parts) + 1):
        folders = [part.lstrip(".") or "_" for part in parts[-depth:-1]]
        yield os.path.join(*folders, parts[-1] if twin else _unpacked(parts[-1]))


def _has_moved(receipt: Receipt, file: _File, folder: str) -> bool:
    with suppress(OSError):
        gone = not os.path.lexists(os.path.join(folder, receipt.source))
        return gone and digest_of(file.source) == receipt.input.sha256
    return False


def _names(files: list[_File], receipts: list[Receipt], folder: str, ending: str) -> dict[str, str]:
    owners = {_key(receipt.name): receipt for receipt in receipts}
    earlier = {
        os.path.normpath(os.path.join(folder, r.source)): r.name for r in receipts if r.name.endswith(ending)
    }
    names = {file.source: earlier[file.source] for file in files if file.source in earlier}
    taken = set(map(_key, names.values()))

    def take(file: _File, name: str) -> bool:
        owner = owners.get(_key(name))
        if _key(name) in taken or (owner and not _has_moved(owner, file, folder)):
            return False
        taken.add(_key(name))
        names[file.source] = name
        return True

    # Files that want one name all move on to their next, so the order of the arguments does not matter.
    twins = Counter(_unpacked(file.source) for file in files)  # a.txt.gz keeps its suffix beside a.txt
    waiting = [(f, _stems(f, twins[_unpacked(f.source)] > 1)) for f in sorted(files) if f.source not in names]
    while waiting:
        wishes = [(file, stems, stem) for file, stems in waiting if (stem := next(stems, ""))]
        rivals = Counter(_key(stem) for _, _, stem in wishes)
        waiting = [(f, stems) for f, stems, s in wishes if rivals[_key(s)] > 1 or not take(f, s + ending)]
    for file in sorted(files):
        if file.source not in names:  # such as a.txt beside A.txt
            stem = next(_stems(file, True))
            next(n for n in count(1) if take(file, f"{stem}.{n}{ending}" if n > 1 else stem + ending))
    return names


def plan(inputs: Iterable[str], folder: str, recipe: str, compression: str) -> tuple[list[Job], list[str]]:
    """A job for each file, and a message for each input that cannot be used."""
    faults: list[str] = []
    files, receipts = _find(inputs, folder, faults), load_all(folder)
    names = _names(files, receipts, folder, SUFFIX + compression)
    by_name = {receipt.name: receipt for receipt in receipts}
    jobs = [
        Job(
            file.source,
            file.shown,
            file.size,
            folder,
            names[file.source],
            recipe,
            by_name.get(names[file.source]),
        )
        for file in files
    ]
    return jobs, faults
