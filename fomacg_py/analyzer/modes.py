"""Find an installed Apertium mode, and cut it into its steps.

A mode is a file such as /usr/share/apertium/modes/nob-nno.mode, which holds one shell pipeline. It is only
read here, never run.
"""

from __future__ import annotations

import os
import shlex

from fomacg_py.base.errors import InputError

_SUFFIX = ".mode"
_PREFIXES = ("/usr/local", "/usr", "/opt/homebrew", "/opt/local")


def _folders() -> list[str]:
    """Where modes are installed: in APERTIUM_DATADIR, beside a folder of PATH, or in the usual places."""
    beside_path = [os.path.dirname(folder) for folder in os.get_exec_path() if os.path.isabs(folder)]
    shares = [os.path.join(prefix, "share", "apertium") for prefix in (*beside_path, *_PREFIXES)]
    chosen = filter(None, [os.environ.get("APERTIUM_DATADIR"), *shares])
    return list(filter(os.path.isdir, dict.fromkeys(os.path.join(share, "modes") for share in chosen)))


def find_mode(pair: str) -> str:
    """The file of a mode, which is given by its name or by its path."""
    if pair.endswith(_SUFFIX) and os.path.exists(pair) or os.sep in pair:
        return pair
    folders = _folders()
    for folder in folders:
        path = os.path.join(folder, pair.removesuffix(_SUFFIX) + _SUFFIX)
        if os.path.isfile(path):
            return path
    files = {name for folder in folders for name in os.listdir(folder) if name.endswith(_SUFFIX)}
    installed = ", ".join(sorted(name.removesuffix(_SUFFIX) for name in files))
    advice = f"the installed ones are {installed}" if files else "no Apertium language pair was found"
    raise InputError(
        f"--pair: there is no mode {pair!r}; {advice}. Install the pair, such as with "
        "`apt install apertium-nno-nob`, or give the path of its .mode file"
    )


def read_steps(path: str) -> list[list[str]]:
    """The words of each command in the mode's pipeline."""
    try:
        with open(path, encoding="utf-8-sig", errors="surrogateescape") as file:
            text = file.read()
    except OSError as error:
        raise InputError(f"{path}: cannot read: {error.strerror}") from None
    words = shlex.shlex(text.replace("\\\n", " "), posix=True, punctuation_chars="|")
    words.whitespace_split = True
    steps: list[list[str]] = [[]]
    try:
        for word in words:
            if word == "|":
                steps.append([])
            else:
                steps[-1].append(word)
    except ValueError:
        raise InputError(f"{path}:{words.lineno}: a quote is not closed") from None
    if not all(steps):
        raise InputError(f"{path}:1: this is not a mode, which is a pipeline such as `lt-proc A | cg-proc G`")
    return steps
