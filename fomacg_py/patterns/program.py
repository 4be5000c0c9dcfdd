"""Lays out the program that the matcher runs. docs/patterns.md describes the format."""

import struct
from collections.abc import Sequence

from fomacg_py.base.errors import GrammarError, LimitError
from fomacg_py.patterns.alphabet import Alphabet
from fomacg_py.patterns.automaton import Automaton
from fomacg_py.patterns.instructions import Assembler
from fomacg_py.patterns.parser import parse
from fomacg_py.patterns.regular import Expressions

MAGIC = b"FPAT"
VERSION = 1
MAX_ITEMS = 1 << 24
MAX_CLASSES = 1 << 16


def _words(values: Sequence[int]) -> bytes:
    return struct.pack(f"<{len(values)}I", *values)


def assemble(patterns: Sequence[tuple[str, bool]]) -> bytes:
    alphabet = Alphabet()
    assembler = Assembler(alphabet)
    expressions = Expressions()
    entries: list[int] = []
    sources = bytearray()
    for number, (pattern, ignore_case) in enumerate(patterns):
        try:
            tree, groups = parse(pattern, ignore_case)
        except GrammarError as fault:
            raise GrammarError(f"faulty regular expression {pattern}: {fault}") from None
        source = pattern.encode("utf-8", "replace")
        entries += assembler.add(tree), groups, expressions.add(number, tree), len(sources), len(source)
        sources += source

    automaton = Automaton(alphabet)
    for number, root, parts in expressions.by_root():
        automaton.add(number, root, parts)
    run_starts, run_classes, masks = alphabet.partition(automaton.literals())
    classes = max(run_classes) + 1
    nodes, arcs = automaton.tables()
    if max(len(assembler.code), len(nodes), max(entries[1::5], default=0)) >= MAX_ITEMS:
        raise LimitError(f"the regular expressions need more than {MAX_ITEMS} instructions or states")
    if classes > MAX_CLASSES:
        raise LimitError(f"the regular expressions tell apart more than {MAX_CLASSES} kinds of character")

    counts = len(patterns), len(assembler.code), len(assembler.bounds), len(run_starts), classes, len(masks)
    header = VERSION, *counts, len(nodes) - 1, len(arcs) // 2, len(sources), *assembler.boundary_sets
    program = b"".join(
        [
            MAGIC,
            _words(header),
            _words(entries),
            _words(assembler.code),
            *map(_words, assembler.bounds),
            _words(run_starts),
            _words(run_classes),
            *(mask.to_bytes((classes + 31) // 32 * 4, "little") for mask in masks),
            _words(nodes),
            _words(arcs),
            sources,
        ]
    )
    return program + bytes(-len(program) % 8)
