"""Runs all the checks on a grammar."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from fomacg_py.checks import lints
from fomacg_py.checks.findings import Finding, Report, about_rule
from fomacg_py.checks.proofs import Proofs
from fomacg_py.checks.tags import TagCheck, unknown_tags
from fomacg_py.grammar import collector_paused
from fomacg_py.grammar.model import GrammarModel, Rule
from fomacg_py.machines.structure import structure_in
from fomacg_py.runner.compiled import CompiledGrammar, image_of, model_of
from fomacg_py.runner.options import settle

EFFORT = 100_000


def check_grammar(
    grammar: CompiledGrammar, *, tags: Collection[str] | None = None, effort: int = EFFORT
) -> Report:
    """Find a grammar's faults. `tags` are all that the analyzer produces. A proof gets `effort` steps."""
    if not isinstance(grammar, CompiledGrammar):
        raise TypeError(f"check_grammar takes what load_grammar gives, not {type(grammar).__name__}")
    with collector_paused():
        model = model_of(grammar)
        proofs = Proofs(model, settle(image_of(grammar), {}), effort)
        seen = [each for batch in source_findings(model, tags or ()) for each in batch]
        proved = [*_empty_sets(model, proofs), *_idle_rules(model, proofs)]
    # A fault that has a better explanation is not told twice.
    impossible = [each for each in proved if each.kind in ("contradiction", "empty-set")]
    findings = [each for each in seen if each.kind != "two-forms" or not _inside_any(each, impossible)]
    if tags is not None:
        slips = [each for each in seen if each.kind in ("typo", "set-as-tag", "decomposed")]
        findings += [each for each in unknown_tags(model, tags) if not _inside_any(each, slips)]
    findings += proved
    findings.sort(key=lambda each: (each.file not in model.files[:1], each.file, each.line, each.column))
    rules = list(model.all_rules())
    return Report(
        tuple(dict.fromkeys(findings)),
        len(rules),
        tuple((rule.file, rule.line) for rule in proofs.too_large),
        tuple((rule.file, rule.line) for rule in proofs.partly_checked),
        tuple((rule.file, rule.line, structure) for rule in rules if (structure := structure_in(rule))),
    )


def source_findings(model: GrammarModel, produced: Collection[str] = ()) -> Iterator[list[Finding]]:
    """What one can see by reading. It comes in small batches, so that an editor can stop at any of them."""
    warnings = list(lints.parser_warnings(model))
    yield warnings
    yield list(lints.Definitions(model).unused())
    if model.outline is None:
        for rule in model.all_rules():
            yield list(lints.misleading_compiled_tests(rule))
        return
    warned = {(each.file, each.line, each.column) for each in warnings}
    tags = TagCheck(model, produced)
    for statement in model.outline.statements:
        tags.learn(statement)
        yield []
    for statement in model.outline.statements:
        typos = tags.findings(statement)
        fresh = [each for each in typos if (each.file, each.line, each.column) not in warned]
        yield [*fresh, *lints.misleading_tests(statement, typos)]


def _empty_sets(model: GrammarModel, proofs: Proofs) -> Iterator[Finding]:
    definitions = lints.Definitions(model)
    never_matched = {each for rule in model.all_rules() for each in (rule.tags, rule.other_tags)}
    for name in model.definitions:
        tag_set = model.named_sets.get(name)
        if tag_set and tag_set not in never_matched and proofs.is_empty(tag_set):
            yield definitions.finding(name, "empty-set", f"no reading can match the set {name}")


def _idle_rules(model: GrammarModel, proofs: Proofs) -> Iterator[Finding]:
    repeats = lints.Repeats(model)
    for rule in model.all_rules():
        if finding := _most_telling(rule, proofs.judge(rule), repeats.finding(rule)):
            yield finding


def _most_telling(rule: Rule, proved: Finding | None, repeat: Finding | None) -> Finding | None:
    if repeat is None or (proved and proved.kind == "contradiction"):
        return proved
    if proved and proved.kind == "pre-empted":
        return about_rule(rule, "duplicate", f"{repeat.message}, and never acts", dead=True)
    return repeat


def _inside_any(inner: Finding, others: list[Finding]) -> bool:
    place = (inner.line, inner.column)
    return any(
        outer.file == inner.file and (outer.line, outer.column) <= place < (outer.end_line, outer.end_column)
        for outer in others
    )
