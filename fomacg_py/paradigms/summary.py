"""Show the paradigms of a model to a reader."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from fomacg_py.paradigms.model import Model, Paradigm
from fomacg_py.paradigms.segments import normalize
from fomacg_py.paradigms.writer import pattern_text

_EXAMPLES = 3
_PATTERNS = 4


def aligned(rows: Sequence[Sequence[str]], numbers: int = 0) -> Iterator[str]:
    """Rows in columns, of which the first `numbers` are flush right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (
            cell.rjust(widths[at]) if at < numbers else cell.ljust(widths[at]) for at, cell in enumerate(row)
        )
        yield "  ".join(cells).rstrip()


def _some(items: Sequence[str], most: int, separator: str) -> str:
    return separator.join([*items[:most], *["..."] * (len(items) > most)])


def _patterns(paradigm: Paradigm) -> list[str]:
    patterns = dict.fromkeys([paradigm.lemma, *(pattern for pattern, _ in paradigm.slots)])
    return list(map(pattern_text, patterns))


def summary_lines(model: Model, most: int | None = None) -> Iterator[str]:
    """The paradigms by size, with the share of the words that each and the larger ones cover."""
    total = sum(len(paradigm.words) for paradigm in model.paradigms)
    rows = [("rank", "words", "coverage", "paradigm", "examples", "patterns")]
    covered = 0
    for rank, paradigm in enumerate(sorted(model.paradigms, key=lambda one: -len(one.words))[:most], 1):
        covered += len(paradigm.words)
        examples = _some([word.lemma for word in paradigm.words], _EXAMPLES, ", ")
        numbers = str(rank), str(len(paradigm.words)), f"{covered / max(total, 1):.1%}"
        rows.append((*numbers, paradigm.name, examples, _some(_patterns(paradigm), _PATTERNS, " ")))
    yield f"{len(model.paradigms)} paradigms, {total} words"
    yield from aligned(rows, 3)


def detail_lines(model: Model, name: str) -> Iterator[str]:
    """Every slot of the paradigm with this name, or of the paradigms of this word."""
    name = normalize(name)
    for paradigm in model.paradigms:
        words = [word for word in paradigm.words if word.lemma == name]
        if not words and paradigm.name != name:
            continue
        yield f"paradigm {paradigm.name}: {len(paradigm.words)} words"
        examples = (words or list(paradigm.words))[:_EXAMPLES]
        tables = [paradigm.cells(word) for word in examples]
        rows = [
            [
                "",
                "",
                *(" ".join(f"x{at}={value}" for at, value in enumerate(word.values, 1)) for word in examples),
            ]
        ]
        for tags in dict.fromkeys(cell[1] for cells in (paradigm.slots, *tables) for cell in cells):
            patterns = " ".join(pattern_text(pattern) for pattern, other in paradigm.slots if other == tags)
            forms = (", ".join(form for form, other in table if other == tags) or "-" for table in tables)
            rows.append([";".join(tags), patterns, *forms])
        yield from aligned(rows)
