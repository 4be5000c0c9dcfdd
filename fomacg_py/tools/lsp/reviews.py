"""Keeps a project's notes and figures up to date, the quickest first.

The study has a process of its own, and a large grammar is parsed in another thread. The rest runs in the
server's thread. So the findings come in batches, and between batches an edit can cancel the review and start
the next.
"""

from __future__ import annotations

import asyncio
import gc
import os
import time
from contextlib import aclosing
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol

from fomacg_py.checks.checking import source_findings
from fomacg_py.checks.findings import Finding
from fomacg_py.tools.lsp.glances import glance
from fomacg_py.tools.lsp.notes import Note, carried_over, error_notes, finding_note
from fomacg_py.tools.lsp.projects import Project
from fomacg_py.tools.lsp.study import Usage, study

# In seconds.
_BURST = 0.005  # for which edits are gathered, before they are parsed as one
_SLICE = 0.02  # of work, after which the editor's messages get a turn
_PAUSE = 0.15  # in the typing, before the findings of a large grammar are sought
_REST = 0.5  # before the study starts
_IDLE = 20  # before garbage is collected
_SMALL = 2000  # statements, whose findings come together with the errors


@dataclass
class Settings:
    corpus: str | None = None
    gold: str | None = None
    ignore: list[str] = field(default_factory=list)  # kinds of finding
    encoding: str | None = None


class Editor(Protocol):
    settings: Settings

    def publish(self) -> None: ...
    def refresh_figures(self) -> None: ...
    def warn(self, message: str) -> None: ...


class Review:
    def __init__(self, project: Project, editor: Editor) -> None:
        self.project = project
        self.usage: dict[str, Usage] = {}  # by `rule_keys`, from the last study
        self.has_notes = False  # that are fit to show for the present text
        self._editor = editor
        self._is_large = len(project.outline.statements) > _SMALL
        self._has_glanced = False  # at an edit, and found an error that is yet to be shown
        self._errors: list[Note] = []
        self._quick: list[Note] = []
        self._studied: list[Note] = []
        self._has_findings = asyncio.Event()
        self._has_usage = asyncio.Event()
        self._task: asyncio.Task[None] | None = None

    def notes(self) -> list[Note]:
        ignored = self._editor.settings.ignore
        return [note for note in self._errors + self._quick + self._studied if note.kind not in ignored]

    def note_edit(self, path: str, old: str, new: str) -> None:
        """Quick findings stay in view until there are new ones. Any edit may have undone a proof."""
        self._errors = carried_over(self._errors, path, old, new)
        self._quick = carried_over(self._quick, path, old, new)
        self._studied = []
        if self._is_large and (errors := glance(path, old, new)):
            known = {(note.path, note.start) for note in self._errors}
            self._errors += [note for note in errors if (note.path, note.start) not in known]
            self._has_glanced = True

    def restart(self) -> None:
        self.stop()
        self.has_notes = False
        self._has_findings.clear()
        self._has_usage.clear()
        self._task = asyncio.create_task(self._run())

    def stop(self) -> None:
        if self._task:
            self._task.cancel()

    def close(self) -> None:
        self.stop()
        self._has_findings.set()
        self._has_usage.set()

    async def until_findings(self) -> None:
        await self._has_findings.wait()

    async def until_usage(self) -> None:
        await self._has_usage.wait()

    async def _run(self) -> None:
        try:
            await asyncio.sleep(_BURST)
            await self._read()
            self._has_findings.set()
            if not self._errors and self.project.outline.statements:
                await asyncio.sleep(_REST)
                await self._study()
        except Exception as error:  # a task's exception would otherwise be seen by nobody
            self._editor.warn(f"{self.project.path}: the review failed: {error!r}")
        self._has_findings.set()
        self._has_usage.set()
        await asyncio.sleep(_IDLE)
        _collect_garbage()

    async def _read(self) -> None:
        project = self.project
        if self._has_glanced:
            self._has_glanced = False
            self.has_notes = True
            self._editor.publish()
        if self._is_large:
            await asyncio.to_thread(project.update)
        else:
            project.update()
        gc.freeze()  # looking for cycles in a large model takes longer than an edit may
        self._errors = error_notes(project)
        self._is_large = len(project.outline.statements) > _SMALL
        if self._is_large:
            self.has_notes = True
            self._editor.publish()
            await asyncio.sleep(_PAUSE)
        notes = []
        next_turn = time.monotonic() + _SLICE
        for batch in source_findings(project.model):
            notes += [finding_note(project, finding) for finding in batch]
            if time.monotonic() > next_turn:
                await asyncio.sleep(_BURST)
                next_turn = time.monotonic() + _SLICE
        # A statement with an error may be the one that uses a set.
        self._quick = [note for note in notes if not (self._errors and note.kind == "unused-set")]
        self.has_notes = True
        self._editor.publish()

    async def _study(self) -> None:
        project = self.project
        settings = self._editor.settings
        texts = {name: project.sources[os.path.realpath(name)].text for name in project.model.files}
        corpus, gold = (each and _beside(project.path, each) for each in (settings.corpus, settings.gold))
        self._studied = []
        async with aclosing(study(project.path, texts, corpus, gold)) as answers:
            async for answer in answers:
                if "message" in answer:
                    self._editor.warn(answer["message"])
                if "usage" in answer:
                    self.usage = {key: Usage(*row) for key, row in answer["usage"].items()}
                    self._has_usage.set()
                    self._editor.refresh_figures()
                self._studied += [
                    finding_note(project, Finding(**each)) for each in answer.get("findings", ())
                ]
                self._editor.publish()


def _beside(grammar: str, path: str) -> str:
    """A relative path is sought in the grammar's folder and those above it, and then in the current one."""
    path = os.path.expanduser(path)
    places = [folder / path for folder in Path(grammar).parents]
    return str(next(filter(os.path.exists, places), os.path.abspath(path)))


def _collect_garbage() -> None:
    gc.unfreeze()
    gc.collect()
    gc.freeze()
