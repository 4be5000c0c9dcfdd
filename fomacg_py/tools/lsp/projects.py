"""The texts that the editor has open, and the grammars that they belong to.

An included file seldom makes sense alone, so it is read as a part of each grammar that includes it. Those are
sought in the editor's workspace, and in the file's folder and the one above it.
"""

from __future__ import annotations

import os
import re
import threading
from collections.abc import Iterator
from functools import cache
from itertools import islice

from fomacg_py.base.errors import FomacgError
from fomacg_py.base.files import read_text
from fomacg_py.grammar.draft import Draft
from fomacg_py.grammar.model import GrammarModel
from fomacg_py.grammar.outline import Kind, Outline, Source

_SUFFIXES = (".cg3", ".cg", ".cg2", ".rlx", ".rle", ".rul")
_MOST_FOLDERS = 2000  # a workspace may be the user's whole home
_INCLUDE = re.compile(r"(?im)(?:^|;)[ \t]*INCLUDE\s+(?:STATIC\s+)?([^\s;]+)")
_DELIMITERS = re.compile(r"(?im)^[ \t]*DELIMITERS\b")
_SECTION = re.compile(r"(?im)^[ \t]*SECTION\b")


@cache
def real_path(path: str) -> str:
    return os.path.realpath(path)


class Project:
    """`model`, `outline` and `sources` are as of the last `update`."""

    model: GrammarModel
    outline: Outline
    sources: dict[str, Source]  # by real path, the main file first

    def __init__(self, path: str, workspace: Workspace) -> None:
        self.path = path
        self.edits = 1  # to any of its files, counting the first text
        self._edits_read = 0
        self._lock = threading.Lock()
        self._workspace = workspace
        self._draft = Draft(path, workspace.encoding)
        self.update()

    def update(self) -> None:
        """Any thread may call this. Once the server's own has, nothing changes until the next edit."""
        with self._lock:
            edits = self.edits
            if edits != self._edits_read:
                self._read()
                self._edits_read = edits

    def _read(self) -> None:
        text = self._workspace.text_of(self.path)
        self.model = self._draft.update(text, self._workspace.texts.copy())
        assert self.model.outline is not None
        self.outline = self.model.outline
        sources = {self.path: Source(self.path, text)}
        for statement in self.outline.statements:
            if statement.kind is Kind.INCLUDE and statement.meaning:
                sources[real_path(statement.meaning.name)] = statement.meaning
        self.sources = sources


class Workspace:
    """Files go by their real paths."""

    def __init__(self, encoding: str | None) -> None:
        self.encoding = encoding
        self.folders: list[str] = []
        self.texts: dict[str, str] = {}  # of the open files
        self.projects: dict[str, Project] = {}  # of the open files, by main file

    def text_of(self, path: str) -> str:
        """Empty where the file cannot be read."""
        if (text := self.texts.get(path)) is not None:
            return text
        try:
            return read_text(path, self.encoding)
        except FomacgError:
            return ""

    def put(self, path: str, text: str | None) -> list[Project]:
        """Note a file's new text, or with None that it is closed. Gives the projects that this bears on."""
        if text is None:
            self.texts.pop(path, None)
        else:
            self.texts[path] = text
        projects = self.holding(path)
        for project in projects:
            project.edits += 1
        return projects

    def holding(self, path: str) -> list[Project]:
        """The projects that a file is a part of, its own first."""
        found = [project for project in self.projects.values() if path in project.sources]
        return sorted(found, key=lambda project: project.path != path)

    def adopt(self, path: str) -> list[Project]:
        """Make the projects that an open file needs, and give them."""
        projects = [] if self._is_whole_grammar(path) else self.including(path)
        if not projects:
            projects = [self.projects.get(path) or Project(path, self)]
        self.projects.update((project.path, project) for project in projects)
        return projects

    def _is_whole_grammar(self, path: str) -> bool:
        text = self.text_of(path)
        return bool(_DELIMITERS.search(text) and _SECTION.search(text))

    def drop_needless(self) -> list[Project]:
        """Forget the projects that have no open file, or have become a part of another, and give them."""
        dropped = []
        for path, project in list(self.projects.items()):
            is_a_part = len(self.holding(path)) > 1 and not self._is_whole_grammar(path)
            if is_a_part or self.texts.keys().isdisjoint(project.sources):
                dropped.append(self.projects.pop(path))
        return dropped

    def including(self, path: str) -> list[Project]:
        """The outermost grammars that include a file, directly or not, whether they are open or not."""
        includers: dict[str, set[str]] = {}
        for grammar in {*self._grammars_near(path), *self.texts}:
            for written in _INCLUDE.findall(self.text_of(grammar)):
                included = os.path.join(
                    os.path.dirname(grammar), os.path.expandvars(os.path.expanduser(written))
                )
                includers.setdefault(real_path(included), set()).add(grammar)
        above = set(includers.get(path, ()))
        while higher := {each for grammar in above for each in includers.get(grammar, ())} - above:
            above |= higher
        outermost = sorted(above.difference(includers))
        projects = [self.projects.get(main) or Project(main, self) for main in outermost]
        for project in projects:
            project.update()
        return [project for project in projects if path in project.sources]

    def _grammars_near(self, path: str) -> Iterator[str]:
        own_folder = os.path.dirname(path)
        listings = [next(os.walk(each), None) for each in (own_folder, os.path.dirname(own_folder))]
        for folder in self.folders:
            listings += islice(_visible_folders(folder), _MOST_FOLDERS)
        for folder, _, names in filter(None, listings):
            paths = [os.path.join(folder, name) for name in names if name.endswith(_SUFFIXES)]
            yield from map(real_path, filter(os.path.isfile, paths))


def _visible_folders(top: str) -> Iterator[tuple[str, list[str], list[str]]]:
    for folder, subfolders, names in os.walk(top):
        subfolders[:] = [name for name in subfolders if not name.startswith(".")]
        yield folder, subfolders, names
