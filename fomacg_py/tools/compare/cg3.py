"""Runs the installed CG-3 as the other side of a comparison, and reads traces in its notation."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
from typing import TYPE_CHECKING, Any

from fomacg_py.base.errors import InputError
from fomacg_py.grammar.model import Action
from fomacg_py.grammar.naming import keyword, label
from fomacg_py.tools.common.rulebook import Rulebook
from fomacg_py.tools.common.sources import Source
from fomacg_py.tools.common.texts import Cohort, Text, parsed

if TYPE_CHECKING:
    from fomacg_py.runner._runner import ReadingRecord

_PROGRAMS = {"apertium": ("cg-comp", "cg-proc"), "visl": ("cg-comp", "vislcg3")}
_KEYWORDS = "|".join(action.name.replace("_", "-") for action in Action)
_MARK = re.compile(rf"({_KEYWORDS}|ADDCOHORT):(\d+)(:.*)?", re.S)
_REMOVED_COHORT = re.compile(rb'(?m)^; ("<.*>")')
_REMOVED = "REMOVED:COHORT"  # stands among the static tags while such a cohort is parsed


class Cg3:
    def __init__(self, folder: str | None, stream: str) -> None:
        self._stream, self._paths = stream, []
        for program in _PROGRAMS[stream]:
            if (path := shutil.which(program, path=folder)) is None:
                raise InputError(
                    f"fomacg compare: CG-3's {program} is not in {folder or 'PATH'}; install CG-3, "
                    "name its folder with --cg3, or compare two grammars with --against"
                )
            if os.path.basename(os.path.realpath(path)) == "fomacg-proc":
                raise InputError(f"fomacg compare: {path} is a link to fomacg; name CG-3's folder with --cg3")
            self._paths.append(path)

    def version(self) -> str:
        flag = "-v" if self._stream == "apertium" else "--version"
        done = subprocess.run([self._paths[1], flag], capture_output=True, stdin=subprocess.DEVNULL)
        number = re.search(rb"\d+\.\d+\.\d+", done.stdout + done.stderr)
        return f"CG-3 {number[0].decode()}" if number else "CG-3"

    def compile(self, source: str, binary: str, name: str) -> None:
        self._call([self._paths[0], os.path.abspath(source), binary], b"", name)

    def apply(self, binary: str, source: Source, trace: bool) -> bytes:
        flags = ["-t"] * trace + ["-g"] * (self._stream == "visl")
        return self._call([self._paths[1], *flags, os.path.abspath(binary)], source.data, source.name)

    @staticmethod
    def _call(command: list[str], data: bytes, name: str) -> bytes:
        # CG-3 takes its encoding from the locale, and more flags from these variables.
        environment = {k: v for k, v in os.environ.items() if k not in ("CG3_DEFAULT", "CG3_OVERRIDE")}
        done = subprocess.run(
            command, input=data, capture_output=True, env=environment | {"LC_ALL": "C.UTF-8"}
        )
        if done.returncode:
            ending = f"signal {-done.returncode}" if done.returncode < 0 else f"status {done.returncode}"
            said = done.stderr.decode(errors="replace").strip().splitlines()[-5:]
            raise InputError(
                "\n  ".join([f"{name}: {os.path.basename(command[0])} ended with {ending}", *said])
            )
        return done.stdout


class TraceReader:
    """Turns a written trace back into records. `written` is the grammar whose lines the marks give."""

    def __init__(self, written: Rulebook) -> None:
        self._book = written
        self._rows: dict[str, int] = {}
        for row, rule in reversed(list(enumerate(written.rules))):
            self._rows[label(rule)] = self._rows[f"{keyword(rule)}:{rule.line}"] = row

    def read(self, trace: Source) -> Text:
        data = trace.data
        if trace.stream == "visl":
            data = _REMOVED_COHORT.sub(rb"\1 " + _REMOVED.encode(), data)
        else:
            for rule in self._book.rules:
                if re.search(r"[\^$/\\<>\[\]]", rule.name):  # names are written without escapes
                    data = data.replace(
                        f"<{label(rule)}>".encode(), f"<{keyword(rule)}:{rule.line}>".encode()
                    )
        text = parsed(self._book.grammar, trace._replace(data=data), read_deleted=True)
        text.cohorts = [self._cohort(cohort, trace.stream) for cohort in text.cohorts]
        return text

    def _cohort(self, cohort: Cohort, stream: str) -> Cohort:
        kept, deleted = [], [self._unmarked(reading) for reading in cohort.deleted]
        first = 0 if self._book.model.subreadings_left_to_right else -1  # the level that is written first
        sign = "¬" * (1 + len(cohort.form) - len(cohort.form.lstrip("¬")))
        for reading in map(self._unmarked, cohort.readings):
            levels: list[Any] = list(reading[0])
            if stream == "apertium" and levels[first][0].startswith(sign):
                levels[first] = (levels[first][0][1:], *levels[first][1:])
                deleted.append((tuple(levels), reading[1]))
            else:
                kept.append(reading)
        return cohort._replace(
            readings=tuple(kept), deleted=tuple(deleted), removed=_REMOVED in cohort.static
        )

    def _unmarked(self, reading: ReadingRecord) -> ReadingRecord:
        levels = []
        for baseform, tags, _ in reading[0]:
            marks = {tag: match for tag in tags if ":" in tag and (match := _MARK.fullmatch(tag))}
            rows = [self._row(marks[tag]) for tag in tags if tag in marks]
            own = tuple(tag for tag in tags if tag not in marks)
            levels.append((baseform, own, tuple(row for row in rows if row is not None)))
        return tuple(levels), reading[1]

    def _row(self, mark: re.Match[str]) -> int | None:
        return self._rows.get(mark[0], self._rows.get(f"{mark[1]}:{mark[2]}"))
