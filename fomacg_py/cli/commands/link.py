"""`fomacg link`: fills a folder with scripts that have the names of CG-3's programs."""

import argparse
import os
import shlex
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

from tqdm import tqdm

from fomacg_py.api.loading import precompile
from fomacg_py.base import PRECOMPILED
from fomacg_py.base.errors import FomacgError, InputError
from fomacg_py.base.files import read_bytes, write_atomic
from fomacg_py.cli.callers import PROGRAMS, REFUSED
from fomacg_py.cli.callers.ruleless import precompile_ruleless
from fomacg_py.cli.standing_in import CG3_VERSION
from fomacg_py.grammar import is_cg3_binary

_MARK = "# Made by `fomacg link`, which replaces only files that have this line."
_COMPILED = "precompiled"
_PREFIXES = ("/usr", "/usr/local", "/opt/homebrew", "/opt/local", "~/.local")
_INSTALLED = ("share/apertium", "share/giella")
_LONGEST_SHEBANG = 127
_READABLE, _RUNNABLE = 0o644, 0o755  # for all, since a service runs as another user

_SCRIPT = """{start}
{mark}
import os

from fomacg_py.cli.callers import main

os.environ.setdefault({variable!r}, {compiled!r})
os._exit(main({program!r}))
"""
# Apertium's and GiellaLT's configure scripts ask pkg-config for CG-3's version.
_PACKAGE = f"""{_MARK}
Name: cg3
Description: fomacg, standing in for the programs of VISL CG-3, without its library
Version: {CG3_VERSION}
"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", help="the folder to fill; it is made if it is missing")
    parser.add_argument(
        "--precompile",
        nargs="*",
        metavar="PATH",
        help="also compile these grammars, or the CG-3 binaries under these folders, into DIR "
        "(default: those that Apertium and GiellaLT have installed)",
    )


def run(args: argparse.Namespace) -> int:
    folder = Path(os.path.abspath(args.folder))
    files = {folder / program: _script(program, folder) for program in (*PROGRAMS, *REFUSED)}
    files[folder / "pkgconfig" / "cg3.pc"] = _PACKAGE
    foreign = [str(path) for path in files if not _may_write(path)]
    if foreign:
        raise InputError(
            f"{', '.join(foreign)}: not made by `fomacg link`, so nothing is written; "
            "move it away, or choose another folder"
        )
    for path, text in files.items():
        _make_folder(path.parent)
        write_atomic(path, os.fsencode(text))
        path.chmod(_RUNNABLE if path.parent == folder else _READABLE)
    failures = _precompile(args.precompile, folder / _COMPILED)
    print(f'export PATH={shlex.quote(str(folder))}:"$PATH"')
    print(f'export APERTIUM_PATH={shlex.quote(str(folder))}:"${{APERTIUM_PATH:-$PATH}}"')
    return 1 if failures else 0


def _script(program: str, folder: Path) -> str:
    start = f"#!{sys.executable}"
    if len(os.fsencode(start)) > _LONGEST_SHEBANG or any(letter.isspace() for letter in start):
        # The shell runs the second line, and to Python it opens a string.
        start = f"#!/bin/sh\n'''exec' {shlex.quote(sys.executable)} \"$0\" \"$@\"\n'''"
    compiled = str(folder / _COMPILED)
    return _SCRIPT.format(start=start, mark=_MARK, variable=PRECOMPILED, compiled=compiled, program=program)


def _may_write(path: Path) -> bool:
    if not os.path.lexists(path):
        return True
    return not path.is_symlink() and path.is_file() and _MARK.encode() in _head(path, 8192)


def _head(path: Path, size: int) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(size)
    except OSError:
        return b""


def _make_folder(folder: Path) -> None:
    if not folder.is_dir():
        folder.mkdir(parents=True)
        folder.chmod(_RUNNABLE)


def _precompile(paths: list[str] | None, place: Path) -> int:
    """Gives the number of grammars that could not be compiled. Each is named, and the rest are still done."""
    _make_folder(place)
    entries = precompile_ruleless(str(place))
    grammars = [] if paths is None else list(_grammars(paths or _installed()))
    failures = 0
    for grammar in tqdm(grammars, unit="grammar", leave=False, disable=None if grammars else True):
        try:
            entries.append(precompile(read_bytes(grammar), grammar, str(place)))
        except FomacgError as error:
            tqdm.write(str(error), sys.stderr)
            failures += 1
    for entry in entries:
        os.chmod(entry, _READABLE)
    if paths is not None:
        print(f"precompiled {len(grammars) - failures} of {len(grammars)} grammars", file=sys.stderr)
    return failures


def _installed() -> list[str]:
    folders = [os.path.expanduser(f"{prefix}/{share}") for prefix in _PREFIXES for share in _INSTALLED]
    return list(filter(os.path.isdir, [*folders, os.environ.get("APERTIUM_DATADIR", "")]))


def _grammars(paths: Iterable[str]) -> Iterator[str]:
    for path in dict.fromkeys(paths):
        if not os.path.isdir(path):
            yield path
            continue
        for file in sorted(Path(path).rglob("*")):
            if file.is_file() and is_cg3_binary(_head(file, 4)):
                yield str(file)
