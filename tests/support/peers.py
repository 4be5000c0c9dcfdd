"""CG-3's programs, as peers to compare with."""

import re
import shutil
import subprocess

import pytest

needs_cg3 = pytest.mark.skipif(
    not all(map(shutil.which, ("cg-comp", "cg-proc", "vislcg3"))), reason="CG-3 is not installed"
)


def cg3(folder, grammar, text, stream="apertium", flags=()):
    """CG-3's output, or None where it refuses the grammar, crashes or hangs."""
    source, binary = folder / "peer.rlx", folder / "peer.bin"
    source.write_text(grammar, encoding="utf-8")
    program = ["cg-proc", *flags, binary] if stream == "apertium" else ["vislcg3", *flags, "-g", source]
    try:
        if stream == "apertium":
            subprocess.run(["cg-comp", source, binary], capture_output=True, check=True, timeout=5)
        done = subprocess.run(program, input=text.encode(), capture_output=True, check=True, timeout=5)
    except subprocess.SubprocessError:
        return None
    return done.stdout.decode(errors="replace")


def cg3_version():
    """Such as (1, 6, 7), or () where CG-3 is not installed."""
    if not shutil.which("vislcg3"):
        return ()
    said = subprocess.run(["vislcg3", "--version"], capture_output=True, text=True).stdout
    return tuple(map(int, re.search(r"(\d+)\.(\d+)\.(\d+)", said).groups()))
