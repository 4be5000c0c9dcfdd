"""The work that takes seconds: proofs, and each rule's hits on the corpus.

It runs in a process of its own, which the next edit ends, so that it never delays the editor. The server
sends the texts as JSON. The process answers with a line of JSON for each result, the corpus's first.
"""

from __future__ import annotations

import asyncio
import json
import os
import sys
from collections import Counter
from collections.abc import AsyncGenerator, Iterable, Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any, NamedTuple

from fomacg_py.api.grammar import Grammar
from fomacg_py.api.loading import grammar_of
from fomacg_py.base.errors import FomacgError, GrammarError
from fomacg_py.checks.checking import check_grammar
from fomacg_py.checks.findings import PROVED, Finding, about_rule
from fomacg_py.grammar import read_origin
from fomacg_py.grammar.model import GrammarModel, Origin, Rule
from fomacg_py.tools.common.rulebook import Rulebook
from fomacg_py.tools.eval.usage import Corpus

_LONGEST_LINE = 1 << 30
_MOST_EXAMPLES = 10


class Usage(NamedTuple):
    """What one rule did on the corpus."""

    hits: int
    lost: int | None  # gold readings; None where there is no gold
    examples: list[str]  # of the lost ones

    def __str__(self) -> str:
        hits = "1 hit" if self.hits == 1 else f"{self.hits:,} hits"
        if self.lost is None:
            return hits
        return f"{hits}, {self.lost:,} gold reading{'' if self.lost == 1 else 's'} lost"


def rule_keys(model: GrammarModel) -> Iterator[tuple[Rule, str]]:
    """For each rule, a key that stays the same while other rules are edited."""
    counts: Counter[str] = Counter()
    for rule in model.all_rules():
        counts[rule.source] += 1
        yield rule, f"{counts[rule.source]} {rule.source}"


async def study(
    name: str, texts: dict[str, str], corpus: str | None, gold: str | None
) -> AsyncGenerator[Any, None]:
    """The process's answers. `texts` has all the grammar's files, by the names that the parser gives them."""
    process = await asyncio.create_subprocess_exec(
        sys.executable,
        "-m",
        __name__,
        cwd=Path(__file__).parents[3],  # Python imports from there, so it must not be the user's folder
        stdin=asyncio.subprocess.PIPE,
        stdout=asyncio.subprocess.PIPE,
        limit=_LONGEST_LINE,
    )
    assert process.stdin and process.stdout
    try:
        process.stdin.write(json.dumps([name, texts, corpus, gold]).encode())
        process.stdin.close()
        async for line in process.stdout:
            yield json.loads(line)
        if await process.wait():
            yield {"message": f"{name}: the proofs and the corpus run ended with status {process.returncode}"}
    finally:
        if process.returncode is None:
            process.kill()


def _answers(name: str, texts: dict[str, str], corpus: str | None, gold: str | None) -> Iterator[Any]:
    try:
        model = read_origin(Origin(name, texts[name], False, None), texts.__getitem__, False)
        grammar = grammar_of(model, name, lambda warning: None)
        if corpus:
            yield _on_corpus(grammar, corpus, gold)
        yield _as_answer(each for each in check_grammar(grammar).findings if each.kind in PROVED)
    except GrammarError as error:  # what only the compiler finds
        yield _as_answer(Finding(each.file, each.line, "error", each.message) for each in error.faults)
    except FomacgError as error:
        yield {"message": str(error)}


def _as_answer(findings: Iterable[Finding]) -> dict[str, Any]:
    return {"findings": list(map(asdict, findings))}


def _on_corpus(grammar: Grammar, corpus: str, gold: str | None) -> dict[str, Any]:
    try:
        rows = Corpus(corpus, gold).usage(grammar)
    except FomacgError as error:
        return {"usage": {}, "message": str(error)}
    usage = {}
    findings = []
    book = Rulebook(grammar)
    keys = dict(rule_keys(book.model))
    for rule, row in zip(book.rules, rows, strict=True):
        key = keys[rule]
        examples = [f"{change.gold} in: {change.sentence}" for change in row.lost[:_MOST_EXAMPLES]]
        usage[key] = Usage(row.hits, len(row.lost) if gold else None, examples)
        if examples:
            findings.append(about_rule(rule, "lost-gold", f"{usage[key]}, such as {examples[0]}"))
    return {"usage": usage, **_as_answer(findings)}


if __name__ == "__main__":
    os.nice(10)
    for answer in _answers(*json.load(sys.stdin)):
        print(json.dumps(answer), flush=True)
