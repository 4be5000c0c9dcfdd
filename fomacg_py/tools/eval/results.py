"""`score_grammar`: what `fomacg eval` does, for programs."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any, Literal

from fomacg_py.api.grammar import Grammar
from fomacg_py.base.errors import InputError
from fomacg_py.base.log import log_warning
from fomacg_py.base.sources import Source, chunks_of, name_of
from fomacg_py.streams.cohorts import Hit
from fomacg_py.tools.common.rulebook import Rulebook
from fomacg_py.tools.common.sources import source_of
from fomacg_py.tools.common.texts import parsed
from fomacg_py.tools.eval.changes import Baseline, Version
from fomacg_py.tools.eval.doubts import doubts
from fomacg_py.tools.eval.gold import Gold, Matching
from fomacg_py.tools.eval.scoring import evaluate


@dataclass(frozen=True)
class Figures:
    """Shares go from 0 to 1. The last three are None where the gold has no attachments, or no labels."""

    readings_per_cohort: float
    ambiguous: float
    precision: float
    recall: float
    attached: float | None
    labelled: float | None
    attached_and_labelled: float | None


@dataclass(frozen=True)
class Change:
    """A piece of gold that was lost or won, and the rule behind it."""

    cohort: int  # its number in the input, from 1
    word: str
    sentence: str  # with the word in [brackets]
    gold: str
    rule: Hit | None


@dataclass(frozen=True)
class Score:
    cohorts: int  # those that were scored
    left_out: int  # the gold's tokens that were not
    before: Figures
    after: Figures
    lost: tuple[Change, ...]  # by the grammar's rules
    fixed: tuple[Change, ...] = ()  # since the grammar given as `against`
    broken: tuple[Change, ...] = ()


def _figures(found: dict[str, Any]) -> Figures:
    return Figures(*[found[field.name] for field in fields(Figures)])


def change_of(error: dict[str, Any], rule: dict[str, Any] | None) -> Change:
    words, at = error["sentence"]["words"], error["sentence"]["at"]
    sentence = " ".join([*words[:at], f"[{words[at]}]", *words[at + 1 :]])
    hit = None
    if rule is not None:
        hit = Hit(rule["label"].partition(":")[0], rule["line"], rule["name"], rule["file"])
    return Change(error["cohort"], words[at], sentence, error["gold"], hit)


def score_grammar(
    grammar: Grammar,
    source: Source,
    gold: Source,
    *,
    against: Grammar | None = None,
    stream: str | None = None,
    gold_stream: str | None = None,
    match: Literal["written", "parsed"] = "written",
    ignore_case: bool = False,
    warn: Callable[[str], None] = log_warning,
) -> Score:
    """Score a grammar on an analysed text. With `against`, also tell what it fixes and breaks."""
    if not isinstance(grammar, Grammar) or not isinstance(against, Grammar | None):
        raise TypeError("score_grammar takes a Grammar, which load_grammar and compile_grammar give")
    if match not in ("written", "parsed"):
        raise InputError(f"match: {match!r} is not one of written, parsed")
    book = Rulebook(grammar)
    text = source_of(name_of(source), b"".join(chunks_of(source)), stream)
    text = text.for_engine(book.model.subreadings_left_to_right, warn)
    gold_name = name_of(gold).replace("<input>", "<gold>")
    gold_text = source_of(gold_name, b"".join(chunks_of(gold)), gold_stream)
    aligned = Gold(book, text, parsed(grammar, text), gold_text, Matching(match == "written", ignore_case))
    for doubt in doubts(aligned):
        warn(doubt)

    new = Version(book, book.traced(text, warn))
    result = evaluate(aligned, *new)
    harmful = result["rules"] + result["attachment_rules"]
    lost = [change_of(error, entry["rule"]) for entry in harmful for error in entry["errors"]]
    verdict: dict[str, Any] = {"fixed": [], "broken": []}
    if against is not None:
        old = Rulebook(against)
        verdict = Baseline(aligned, Version(old, old.traced(text))).judge(new)["against"]
    return Score(
        result["cohorts"],
        result["left_out"]["gold"],
        _figures(result["before"]),
        _figures(result["after"]),
        tuple(sorted(lost, key=lambda change: change.cohort)),
        tuple(change_of(change, change["rule"]) for change in verdict["fixed"]),
        tuple(change_of(change, change["rule"]) for change in verdict["broken"]),
    )
