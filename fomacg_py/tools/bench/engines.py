"""fomacg-proc beside cg-proc."""

from __future__ import annotations

import filecmp
import os
import shutil
import subprocess
from itertools import islice
from pathlib import Path
from typing import Any

from fomacg_py.api.grammar import Grammar
from fomacg_py.base.errors import InputError
from fomacg_py.image.file import is_image
from fomacg_py.streams import format_cohorts
from fomacg_py.tools.bench.processes import latencies, measure, own_command

_REQUESTS = 1000
_LARGEST_REQUEST = 1 << 14  # a request and its answer must fit in the pipes
_RESOLUTION = 0.002  # seconds; a shorter net time is noise


def find_cg3() -> tuple[str, str] | None:
    """cg-comp and cg-proc, unless the latter is only a link to us."""
    comp, proc = shutil.which("cg-comp"), shutil.which("cg-proc")
    if comp is None or proc is None:
        return None
    said = subprocess.run([proc, "-v"], capture_output=True, stdin=subprocess.DEVNULL).stdout
    return None if b"fomacg" in said else (comp, proc)


def _run(
    proc: list[str], text: str, output: str, cohorts: int, requests: list[bytes], runs: int
) -> dict[str, Any]:
    measure(proc, text, output)
    start, whole = measure(proc, runs=runs), measure(proc, text, runs=runs)
    net = whole.seconds - start.seconds
    waits = latencies([*proc, "-z"], requests) if requests else []
    return {
        "start_seconds": start.seconds,
        "whole_seconds": whole.seconds,
        "net_seconds": net if net >= _RESOLUTION else None,
        "cohorts_per_second": cohorts / net if net >= _RESOLUTION else None,
        "peak_megabytes": whole.megabytes,
        "median_request_seconds": waits[len(waits) // 2] if waits else None,
        "p99_request_seconds": waits[len(waits) * 99 // 100] if waits else None,
    }


def compare_engines(
    grammar: Grammar, text: str, cohorts: int, folder: str, runs: int, flags: list[str], peer: bool
) -> dict[str, Any]:
    """`text` is the path of a plain stream, and `folder` is scratch space. `flags` are for us alone."""
    image, binary, ours, theirs = (os.path.join(folder, name) for name in ("fcg", "bin", "ours", "theirs"))
    with open(grammar.name, "rb") as file:
        head = file.read(8)
    windows = islice(grammar.windows(Path(text), warn=lambda _: None), _REQUESTS)
    requests = [
        r for w in windows if len(r := format_cohorts(w).encode()) < _LARGEST_REQUEST and b"\0" not in r
    ]
    source = os.path.abspath(grammar.name)
    grammar.save(image)
    compiled = None if is_image(head) else measure([*own_command("comp"), source, image]).seconds
    own = _run([*own_command("proc"), *flags, image], text, ours, cohorts, requests, runs)
    result: dict[str, Any] = {"fomacg": {"compile_seconds": compiled, **own}}
    result.update(cg_proc=None, outputs_agree=None, whole_ratio=None, net_ratio=None, note=None)
    if not peer:
        return result
    if is_image(head):
        return {**result, "note": "give the grammar's source or CG-3's binary to time cg-proc too"}
    if (programs := find_cg3()) is None:
        return {**result, "note": "CG-3 is not installed, so cg-proc was not timed"}
    try:
        compiled = None if head.startswith(b"CG3B") else measure([programs[0], source, binary]).seconds
        proc = [programs[1], source if compiled is None else binary]
        other = _run(proc, text, theirs, cohorts, requests, min(runs, 2))
    except InputError as error:
        return {**result, "note": f"CG-3 failed: {error}"}
    result["cg_proc"] = {"compile_seconds": compiled, **other}
    result["outputs_agree"] = filecmp.cmp(ours, theirs, shallow=False)
    if not result["outputs_agree"]:
        return {**result, "note": "the outputs differ, so there is no ratio; see `fomacg compare`"}
    result["whole_ratio"] = other["whole_seconds"] / own["whole_seconds"]
    if own["net_seconds"] and other["net_seconds"]:
        return {**result, "net_ratio": other["net_seconds"] / own["net_seconds"]}
    return {**result, "note": "the input is too short to time apart from start-up"}
