"""Runs the installed CG-3 as the other side of a comparison, and reads traces in its notation."""

from __future__ import annotations

import os
import re
import subprocess
from dataclasses import replace

from fomacg_py.base.errors import InputError
from fomacg_py.grammar.actions import Action
from fomacg_py.streams import read_cohorts
from fomacg_py.streams.cohorts import Cohort, Reading
from fomacg_py.tools.common.peer import environment, find_cg3, version_text
from fomacg_py.tools.common.rulebook import DELETING, Mark, Rulebook
from fomacg_py.tools.common.sources import Source
from fomacg_py.tools.common.texts import all_readings, ignore, tags_of

_ACTIONS = "|".join(name for action in Action for name in (action.mark, action.keyword))
# Such as SELECT:12:name, or ADDRELATIONS(subj,verb):14.
_MARK = re.compile(rf"(?P<action>{_ACTIONS})(?:\(.*?\))?:(?P<line>\d+)(?P<name>:.*)?", re.S)


class Cg3:
    def __init__(self, folder: str | None, stream: str) -> None:
        self._stream = stream
        try:
            self._compiler, self._runner = find_cg3(stream, folder)
        except InputError as error:
            raise InputError(f"fomacg compare: {error}. --against compares two grammars without it") from None

    def version(self) -> str:
        number = re.search(rb"\d+\.\d+\.\d+", version_text(self._runner))
        return f"CG-3 {number[0].decode()}" if number else "CG-3"

    def compile(self, source: str, binary: str, name: str) -> None:
        self._call([self._compiler, os.path.abspath(source), binary], b"", name)

    def apply(self, binary: str, source: Source, trace: bool) -> bytes:
        flags = ["-t"] * trace + ["-g"] * (self._stream == "visl")
        return self._call([self._runner, *flags, os.path.abspath(binary)], source.data, source.name)

    @staticmethod
    def _call(command: list[str], data: bytes, name: str) -> bytes:
        done = subprocess.run(command, input=data, capture_output=True, env=environment())
        if done.returncode:
            ending = f"signal {-done.returncode}" if done.returncode < 0 else f"status {done.returncode}"
            said = done.stderr.decode(errors="replace").strip().splitlines()[-5:]
            raise InputError(
                "\n  ".join([f"{name}: {os.path.basename(command[0])} ended with {ending}", *said])
            )
        return done.stdout


class TraceReader:
    """Turns a written trace back into cohorts. `written` is the grammar whose lines the marks give."""

    def __init__(self, written: Rulebook) -> None:
        self._book = written
        self._marks: dict[str, Mark] = {}
        for mark in reversed(written.marks):
            self._marks[str(mark)] = self._marks[f"{mark.action}:{mark.line}"] = mark

    def read(self, trace: Source) -> list[Cohort]:
        data = trace.data
        if trace.stream == "apertium":
            for mark in self._book.marks:
                if re.search(r"[\^$/\\<>\[\]]", mark.name):  # names are written without escapes
                    data = data.replace(f":{mark.line}:{mark.name}>".encode(), f":{mark.line}>".encode())
        left_to_right = self._book.model.subreadings_left_to_right
        cohorts = read_cohorts(
            data, stream=trace.stream, left_to_right=left_to_right, name=trace.name, warn=ignore
        )
        return [self._cohort(cohort) for cohort in cohorts]

    def _cohort(self, cohort: Cohort) -> Cohort:
        if not any(":" in tag for reading in all_readings(cohort) for tag in tags_of(reading)):
            return cohort
        readings = [self._reading(reading) for reading in cohort.readings]
        removed = [self._reading(reading) for reading in cohort.removed_readings]
        if cohort.removed:  # a trace strikes out its last readings too, but those end in the same mark
            readings += [each for each in removed if not self._is_deleted(each)]
            removed = [each for each in removed if self._is_deleted(each)]
        return replace(cohort, readings=tuple(readings), removed_readings=tuple(removed))

    @staticmethod
    def _is_deleted(reading: Reading) -> bool:
        return bool(reading.trace) and reading.trace[-1].action in [action.mark for action in DELETING]

    def _reading(self, reading: Reading) -> Reading:
        """The tags that are marks become the trace."""
        tags, trace = [], []
        for tag in reading.tags:
            if (found := _MARK.fullmatch(tag)) is None:
                tags.append(tag)
                continue
            place = f"{found['action']}:{found['line']}"
            if mark := self._marks.get(place + (found["name"] or ""), self._marks.get(place)):
                trace.append(mark)
        return Reading(reading.baseform, tags, map(self._reading, reading.subreadings), trace)
