"""The paper's study: what each technique gains, as they are switched on one by one."""

from __future__ import annotations

import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from fomacg_py.machines import run_with_pyfoma
from fomacg_py.runner.options import TECHNIQUES
from fomacg_py.tools.bench.engines import Workload
from fomacg_py.tools.common.texts import ignore

_STEPS = {
    "": "the runner, with automata alone",
    "class_cache": "+ classes of readings",
    "profile_cache": "+ profiles of cohorts",
    "word_cache": "+ cohorts by their bytes",
    "tail_cache": "+ tags by their bytes",
    "pattern_cache": "+ patterns by their strings",
    "pattern_filter": "+ patterns by their literals",
    "prefilter": "+ masks of rules",
    "early_tests": "+ tests before readings",
    "glances": "+ plain steps at a glance",
    "scan_skip": "+ scans skip cohorts",
    "sleep": "+ failed rules sleep",
    "far_filter": "+ scans that cannot hold",
}
_CHUNK = 1 << 12


def _step(name: str, cohorts: int, seconds: float, agrees: bool | None, **more: object) -> dict[str, Any]:
    rate = cohorts / seconds if cohorts and seconds else None
    return {"step": name, "cohorts": cohorts, "cohorts_per_second": rate, "agrees": agrees, **more}


def _timed(workload: Workload, data: bytes, without: list[str], budget: float) -> tuple[float, int, bytes]:
    """CPU seconds, cohorts and output, from cold caches to the end of the data or of the budget."""
    session = workload.grammar.session(warn=ignore, without=without, **workload.options)
    output = []
    start = time.process_time()
    for at in range(0, len(data), _CHUNK):
        output.append(session.feed(data[at : at + _CHUNK]))
        if time.process_time() - start > budget:
            break
    return time.process_time() - start, session.cohorts_read(), b"".join(output)


def study(workload: Workload, runs: int, budget: float) -> Iterator[dict[str, Any]]:
    """Each step has about `budget` seconds, so the slow ones see only the start of the data."""
    grammar, data = workload.grammar, Path(workload.path).read_bytes()
    sample = run_with_pyfoma(
        grammar, data, seconds=budget, build_seconds=12 * budget, visl=workload.stream == "visl"
    )
    counts = {"rules": sample.rules, "rules_left_out": sample.refused + sample.unbuilt}
    yield _step("the transducers, under pyfoma", sample.cohorts, sample.seconds, sample.agrees, **counts)
    expected = grammar.apply(data, warn=ignore, **workload.options)
    without = list(TECHNIQUES)
    for technique in dict.fromkeys([*_STEPS, *TECHNIQUES]):  # the last step has them all
        name = _STEPS.get(technique, f"+ {technique}")
        without = [other for other in without if other != technique]
        tries = [_timed(workload, data, without, budget)]
        while len(tries) < runs and sum(seconds for seconds, _, _ in tries) < budget:
            tries.append(_timed(workload, data, without, budget))
        seconds, cohorts, output = max(tries, key=lambda run: run[1] / max(run[0], 1e-9))
        yield _step(name, cohorts, seconds, expected.startswith(output), technique=technique or None)
