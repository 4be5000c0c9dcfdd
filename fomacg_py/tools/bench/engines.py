"""fomacg beside CG-3: fomacg-proc and cg-proc on the Apertium stream, `fomacg run` and vislcg3 on VISL's."""

from __future__ import annotations

import os
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from fomacg_py.api.grammar import Grammar
from fomacg_py.base.errors import InputError
from fomacg_py.grammar import is_cg3_binary
from fomacg_py.image.file import is_image
from fomacg_py.streams import format_cohorts
from fomacg_py.streams.items import FLUSH
from fomacg_py.tools.bench.processes import latencies, measure, own_command
from fomacg_py.tools.common.peer import PROGRAMS, find_cg3
from fomacg_py.tools.common.texts import ignore

_REQUESTS = 1000
_LARGEST_REQUEST = 1 << 14  # a request and its answer must fit in the pipes
_RESOLUTION = 0.002  # seconds; a shorter net time is noise
_PEER_RUNS = 2


class Workload(NamedTuple):
    grammar: Grammar
    path: str  # of the text, unpacked
    stream: str
    cohorts: int
    flags: list[str]  # for both engines
    options: dict[str, Any]  # the same, and the stream, as the API takes them


class Race:
    """`folder` is scratch space."""

    def __init__(self, workload: Workload, folder: str, runs: int) -> None:
        self._workload = workload
        self._folder = Path(folder)
        self._runs = runs
        self._source = os.path.abspath(workload.grammar.name)
        with open(self._source, "rb") as file:
            self._head = file.read(8)
        windows = workload.grammar.windows(Path(workload.path), warn=ignore, stream=workload.stream, rules=())
        requests = [
            format_cohorts(each, workload.stream, warn=ignore).encode() for each in islice(windows, _REQUESTS)
        ]
        self._requests = [each for each in requests if len(each) < _LARGEST_REQUEST and b"\0" not in each]

    def run(
        self, own_flags: list[str], expected: bytes | None, cg3: str | None, peer: bool
    ) -> dict[str, Any]:
        """`expected` is the right output, for a peer whose own differs. `cg3` is the peer's folder."""
        program = PROGRAMS[self._workload.stream][1]
        key = program.replace("-", "_")
        figures, ours = self._time_ours(own_flags)
        result: dict[str, Any] = {"fomacg": figures, "peer": key, key: None, "note": None}
        result |= {"outputs_agree": None, "as_expected": None, "whole_ratio": None, "net_ratio": None}
        if expected is not None:
            result["as_expected"] = ours == expected
        if result["as_expected"] is False:
            return {**result, "note": "the output is not the expected one, so there is no ratio"}
        if not peer:
            return result
        try:
            result[key], theirs = self._time_theirs(cg3)
        except InputError as error:
            return {**result, "note": f"{program} was not timed: {error}"}
        result["outputs_agree"] = self._lines(ours) == self._lines(theirs)
        if not result["outputs_agree"] and expected is None:
            return {**result, "note": "the outputs differ, so there is no ratio; see `fomacg compare`"}
        result["whole_ratio"] = result[key]["whole_seconds"] / figures["whole_seconds"]
        if figures["net_seconds"] and result[key]["net_seconds"]:
            return {**result, "net_ratio": result[key]["net_seconds"] / figures["net_seconds"]}
        return {**result, "note": "the input is too short to time apart from start-up"}

    def _lines(self, output: bytes) -> list[bytes]:
        """Versions of vislcg3 differ in the blank lines that they write between windows."""
        return [line for line in output.split(b"\n") if line or self._workload.stream != "visl"]

    def _time_ours(self, flags: list[str]) -> tuple[dict[str, Any], bytes]:
        image = str(self._folder / "grammar.fcg")
        self._workload.grammar.save(image)
        compiler = None if is_image(self._head) else own_command("comp")
        program = [*own_command("main"), "run"] if self._workload.stream == "visl" else own_command("proc")
        return self._time(compiler, [*program, *flags], image, self._runs)

    def _time_theirs(self, folder: str | None) -> tuple[dict[str, Any], bytes]:
        if is_image(self._head):
            raise InputError("it needs the grammar's source, or CG-3's binary")
        compiler, program = find_cg3(self._workload.stream, folder)
        runs = min(self._runs, _PEER_RUNS)
        if is_cg3_binary(self._head):
            return self._time(None, [program], self._source, runs)
        return self._time([compiler], [program], str(self._folder / "grammar.bin"), runs)

    def _time(
        self, compiler: list[str] | None, program: list[str], compiled: str, runs: int
    ) -> tuple[dict[str, Any], bytes]:
        """One engine's figures, and its output."""
        workload, output = self._workload, self._folder / "output"
        compile_seconds = measure([*compiler, self._source, compiled]).seconds if compiler else None
        is_visl = workload.stream == "visl"
        command = [*program, *workload.flags, *["-g"] * is_visl, compiled]
        measure(command, workload.path, str(output))
        start = measure(command, runs=runs)
        whole = measure(command, workload.path, runs=runs)
        net = whole.seconds - start.seconds
        if is_visl:
            waits = latencies(command, self._requests, f"{FLUSH}\n".encode())
        else:
            waits = latencies([*command, "-z"], self._requests, b"\0")
        figures = {
            "compile_seconds": compile_seconds,
            "start_seconds": start.seconds,
            "whole_seconds": whole.seconds,
            "net_seconds": net if net >= _RESOLUTION else None,
            "cohorts_per_second": workload.cohorts / net if net >= _RESOLUTION else None,
            "peak_megabytes": whole.megabytes,
            "median_request_seconds": waits[len(waits) // 2] if waits else None,
            "p99_request_seconds": waits[len(waits) * 99 // 100] if waits else None,
        }
        return figures, output.read_bytes()
