"""The bundled English example: inflection tables, closed-class words, a grammar, and a text with gold."""

from __future__ import annotations

from pathlib import Path

from fomacg_py.analyzer import Analyzer, build_analyzer
from fomacg_py.base.errors import InputError
from fomacg_py.base.files import StrPath, read_bytes, write_atomic
from fomacg_py.paradigms import Model, learn

__all__ = ["copy_example", "example_analyzer", "example_model", "example_path"]

TABLES = ("english.nouns.tsv", "english.verbs.tsv", "english.adjectives.tsv", "english.names.tsv")
FILES = {
    "grammars": (*TABLES, "english.tags", "english.dix", "english.rlx"),
    "corpora": ("english.txt", "english.analysed.txt", "english.gold.txt"),
}


def example_path(name: str) -> Path:
    """One file of the example, such as `english.rlx`."""
    folder = next((folder for folder, names in FILES.items() if name in names), None)
    if folder is None:
        known = ", ".join(name for names in FILES.values() for name in names)
        raise InputError(f"{name}: the example has no such file; it has {known}")
    package = Path(__file__).resolve().parents[1]
    for root in (package, package.parent):  # installed, or in a checkout
        if (root / folder / name).is_file():
            return root / folder / name
    raise InputError(f"{package / folder / name}: the example is missing; install fomacg again")


def example_model() -> Model:
    """Learn the paradigms of the example's tables."""
    return learn(map(example_path, TABLES))


def example_analyzer() -> Analyzer:
    """Build the example's model with its closed-class words."""
    sources: list[Model | Path] = [example_model(), example_path("english.dix")]
    return build_analyzer(sources, tag_map=example_path("english.tags"))


def copy_example(folder: StrPath) -> list[Path]:
    """Copy the example to `grammars` and `corpora` in `folder`. An edited copy is never replaced."""
    copies = {
        Path(folder, part, name): read_bytes(example_path(name))
        for part, names in FILES.items()
        for name in names
    }
    for path, data in copies.items():
        if path.exists() and read_bytes(path) != data:
            raise InputError(f"{path}: it differs from the example's file; give another folder")
    for path, data in copies.items():
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"{path.parent}: cannot make the folder: {error.strerror}") from None
        write_atomic(path, data)
    return list(copies)
