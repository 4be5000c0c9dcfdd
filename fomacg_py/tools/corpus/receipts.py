"""The hidden folder beside the outputs, with a receipt for each: what it was made from, and what it holds."""

from __future__ import annotations

import fcntl
import hashlib
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple

from fomacg_py.base.errors import FormatError, InputError

VERSION = 1
HIDDEN = ".fomacg"


class Content(NamedTuple):
    """While a file's size and times are these, it is not read again to compare its digest."""

    stamp: list[int]
    sha256: str


class Receipt(NamedTuple):
    name: str  # of the output, within the folder
    source: str  # from the folder, so that the two can move together
    recipe: str
    input: Content
    output: Content


def input_stamp(status: os.stat_result) -> list[int]:
    # An edit can keep the size and put back the modification time, but not the change time.
    return [status.st_size, status.st_mtime_ns, status.st_ctime_ns]


def output_stamp(status: os.stat_result) -> list[int]:
    return [status.st_size, status.st_mtime_ns]  # the change time is set by the rename, after the receipt


def digest_of(path: str) -> str:
    digest = hashlib.sha256()
    with open(path, "rb") as file:
        while chunk := file.read(1 << 20):
            digest.update(chunk)
    return digest.hexdigest()


def partial_path(folder: str) -> str:
    """A place to write in. What a killed worker leaves here is swept away by the run."""
    return os.path.join(folder, HIDDEN, f"{os.urandom(12).hex()}.part")


def _path(folder: str, name: str) -> str:
    return os.path.join(folder, HIDDEN, f"{hashlib.sha256(os.fsencode(name)).hexdigest()[:32]}.json")


def store(folder: str, receipt: Receipt) -> None:
    contents = {"input": receipt.input._asdict(), "output": receipt.output._asdict()}
    partial = partial_path(folder)
    with open(partial, "x", encoding="ascii") as file:
        file.write(json.dumps({"version": VERSION, **receipt._asdict(), **contents}) + "\n")
    os.replace(partial, _path(folder, receipt.name))


def load_all(folder: str) -> list[Receipt]:
    """A damaged receipt only costs tagging its file again."""
    found = []
    for entry in os.scandir(os.path.join(folder, HIDDEN)):
        if entry.name.endswith(".json"):
            with suppress(OSError, ValueError, LookupError, TypeError, RecursionError):
                found.append(_load(folder, entry.path))
    return sorted(found, key=lambda receipt: receipt.name)


def _load(folder: str, path: str) -> Receipt:
    with open(path, "rb") as file:
        fields = json.load(file)
    if fields["version"] > VERSION:
        raise FormatError(f"{path}: a newer release has written this folder; upgrade, or give another folder")
    name, source = fields["name"], fields["source"]
    if _path(folder, name) != path or not {"", ".", "..", HIDDEN}.isdisjoint(name.split(os.sep)):
        raise ValueError("the name is not that of an output")
    if not isinstance(source, str) or "\0" in source + name:
        raise ValueError("the source is not a path")
    return Receipt(name, source, fields["recipe"], Content(**fields["input"]), Content(**fields["output"]))


@contextmanager
def claimed(folder: str, shown: str) -> Iterator[None]:
    """Make the folder, and keep other runs out of it."""
    hidden = os.path.join(folder, HIDDEN)
    try:
        os.makedirs(hidden, exist_ok=True)
        lock = os.open(os.path.join(hidden, "lock"), os.O_RDWR | os.O_CREAT, 0o666)
    except OSError as error:
        raise InputError(f"{shown}: cannot write in the folder: {error.strerror}") from None
    try:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(f"{shown}: another run is writing in this folder") from None
        except OSError:
            pass  # some network file systems have no locks
        _sweep(hidden)
        try:
            yield
        finally:
            _sweep(hidden)
    finally:
        os.close(lock)


def _sweep(hidden: str) -> None:
    with suppress(OSError):
        for entry in os.scandir(hidden):
            if entry.name.endswith(".part"):
                with suppress(OSError):
                    os.unlink(entry.path)
