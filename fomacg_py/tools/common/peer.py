"""Finds the installed CG-3, which `compare` and `bench` run beside fomacg."""

from __future__ import annotations

import os
import shutil
import subprocess

from fomacg_py.base.errors import InputError

PROGRAMS = {"apertium": ("cg-comp", "cg-proc"), "visl": ("cg-comp", "vislcg3")}  # to compile, and to run


def environment() -> dict[str, str]:
    """CG-3 takes its encoding from the locale. Both engines take more flags from two variables."""
    kept = {name: value for name, value in os.environ.items() if name not in ("CG3_DEFAULT", "CG3_OVERRIDE")}
    return kept | {"LC_ALL": "C.UTF-8"}


def version_text(program: str) -> bytes:
    done = subprocess.run([program, "--version"], capture_output=True, stdin=subprocess.DEVNULL)
    return done.stdout + done.stderr


def find_cg3(stream: str, folder: str | None) -> tuple[str, str]:
    """The paths of the programs for a stream, in `folder` or in PATH. Links to fomacg are passed over."""
    places = [folder] if folder else os.get_exec_path()
    compiler, runner = (_find(program, places, folder or "PATH") for program in PROGRAMS[stream])
    return compiler, runner


def _find(program: str, places: list[str], where: str) -> str:
    paths = [path for place in places if (path := shutil.which(program, path=place))]
    for path in paths:
        if b"fomacg" not in version_text(path):
            return os.path.abspath(path)
    cause = f"{paths[0]} is a link to fomacg" if paths else f"CG-3's {program} is not in {where}"
    raise InputError(f"{cause}; install CG-3, or name its folder with --cg3")
