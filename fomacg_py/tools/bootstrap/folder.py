"""The files of a tagger's folder. docs/bootstrap.md describes them."""

from __future__ import annotations

import json
import math
import os
import zlib
from array import array
from typing import TYPE_CHECKING, Any, NamedTuple

from fomacg_py.base.errors import FormatError, InputError
from fomacg_py.base.files import read_text, write_atomic
from fomacg_py.tools.bootstrap._ranking import EVIDENCE, KINDS
from fomacg_py.tools.bootstrap.lexicon import Count
from fomacg_py.tools.bootstrap.tokens import Habits

if TYPE_CHECKING:
    from fomacg_py.analyzer import Analyzer
    from fomacg_py.paradigms import Model

VERSION = 1
SETTINGS, COUNTS, MODEL, ANALYZER, GRAMMAR = (
    "tagger.json",
    "counts.tsv",
    "paradigms.model",
    "analyzer.fma",
    "grammar.cg3",
)
_FORMAT = "fomacg tagger"
_HEADER = "form\tlemma\ttags\tcount\topening"


class Settings(NamedTuple):
    weights: array[float]
    habits: Habits
    lemmas: bool  # whether the treebank had any


class Contents(NamedTuple):
    settings: Settings
    counts: list[Count]
    model: Model
    analyzer: Analyzer
    grammar: str


def _checksum(path: str) -> int:
    with open(path, "rb") as file:
        return zlib.crc32(file.read())


def edited_files(folder: str, names: tuple[str, ...] = (GRAMMAR, MODEL, COUNTS, ANALYZER)) -> list[str]:
    """Those of these files that are there, and are not as `save` wrote them."""
    try:
        written = dict(_manifest(folder)["written"])
    except (InputError, FormatError, KeyError, TypeError, ValueError):
        written = {}
    paths = {name: os.path.join(folder, name) for name in names}
    return [
        path for name, path in paths.items() if os.path.isfile(path) and _checksum(path) != written.get(name)
    ]


def save(folder: str, contents: Contents) -> None:
    os.makedirs(folder, exist_ok=True)
    rows = ["\t".join(map(str, count)) for count in contents.counts]
    write_atomic(os.path.join(folder, COUNTS), "\n".join([_HEADER, *rows, ""]))
    contents.model.save(os.path.join(folder, MODEL))
    contents.analyzer.save(os.path.join(folder, ANALYZER))
    write_atomic(os.path.join(folder, GRAMMAR), contents.grammar)
    weights = iter(contents.settings.weights)
    manifest = {
        "format": _FORMAT,
        "version": VERSION,
        "written": {
            name: _checksum(os.path.join(folder, name)) for name in (COUNTS, MODEL, ANALYZER, GRAMMAR)
        },
        "lemmas": contents.settings.lemmas,
        "weights": {kind: {name: float(f"{next(weights):.9g}") for name in EVIDENCE} for kind in KINDS},
        "tokens": contents.settings.habits._asdict(),
    }
    write_atomic(os.path.join(folder, SETTINGS), json.dumps(manifest, ensure_ascii=False, indent=1) + "\n")


def _manifest(folder: str) -> dict[str, Any]:
    path = os.path.join(folder, SETTINGS)
    if not os.path.isfile(path):
        raise InputError(f"{folder}: this is not a folder from `fomacg bootstrap`: it has no {SETTINGS}")
    try:
        manifest = json.loads(read_text(path))
    except (ValueError, RecursionError) as error:
        raise FormatError(f"{path}:{getattr(error, 'lineno', 1)}: the file is damaged: {error}") from None
    if not isinstance(manifest, dict) or manifest.get("format") != _FORMAT:
        raise FormatError(f"{path}:1: this is not a file from `fomacg bootstrap`")
    if manifest.get("version") != VERSION:
        version = manifest.get("version")
        raise FormatError(
            f"{path}:1: it has format {version!r}, and this release reads {VERSION}; upgrade fomacg"
        )
    return manifest


def _words(value: Any) -> list[str]:
    if not isinstance(value, list) or not all(isinstance(word, str) and word.strip() for word in value):
        raise ValueError(f"{value!r} is not a list of words")
    return value


def load_settings(folder: str) -> Settings:
    manifest = _manifest(folder)
    try:
        weights = array("f", [manifest["weights"][kind][name] for kind in KINDS for name in EVIDENCE])
        if not all(map(math.isfinite, weights)):
            raise ValueError("a weight is not a finite number")
        tokens = manifest["tokens"]
        multiwords, clitics = (
            {text: _words(words) for text, words in tokens[key].items()} for key in ("multiwords", "clitics")
        )
        habits = Habits(
            multiwords, clitics, _words(tokens["joiners"]), _words(tokens["stops"]), tokens["spaced"]
        )
        return Settings(weights, habits, manifest["lemmas"])
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else error
        raise FormatError(f"{os.path.join(folder, SETTINGS)}:1: the file is damaged: {cause}") from None


def load_counts(folder: str) -> list[Count]:
    path = os.path.join(folder, COUNTS)
    counts = []
    for number, line in enumerate(read_text(path).split("\n"), 1):
        try:
            form, lemma, tags, count, opening = line.split("\t")
            counts.append((form, lemma, tags, int(count), int(opening)))
            sound = form and lemma and tags and 0 <= counts[-1][4] <= counts[-1][3] < 1 << 60
        except ValueError:
            sound = line == _HEADER or not line.strip()
        if not sound:
            raise FormatError(
                f"{path}:{number}: a row has a form, a lemma, tags, a count, and how many of those opened "
                "a sentence, with tabs between"
            )
    return counts
