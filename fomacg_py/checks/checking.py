"""Runs all the checks on a grammar."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

from fomacg_py.checks import lints
from fomacg_py.checks.findings import Finding, Report
from fomacg_py.checks.proofs import Proofs
from fomacg_py.grammar import collector_paused
from fomacg_py.runner.compiled import CompiledGrammar, image_of, model_of
from fomacg_py.runner.options import settle

EFFORT = 100_000


def check_grammar(
    grammar: CompiledGrammar, *, tags: Collection[str] | None = None, effort: int = EFFORT
) -> Report:
    """Find a grammar's faults. `tags` are all that the analyzer produces. A proof gets `effort` steps."""
    model = model_of(grammar)
    rules = list(model.all_rules())
    lists = {each for rule in rules for each in (rule.tags, rule.other_tags)}  # spelled out, not matched
    with collector_paused():
        proofs = Proofs(model, settle(image_of(grammar), {}), effort)
        about_sets = [
            Finding(file, line, "empty-set", f"no reading can match the set {name}")
            for name, (file, line) in model.definitions.items()
            if (tag_set := model.named_sets.get(name)) and tag_set not in lists and proofs.is_empty(tag_set)
        ]
        about_sets += lints.unused_sets(model)
        if tags is not None:
            about_sets += lints.unknown_tags(model, tags)
        # A cached grammar may have been compiled under another name, which its rules already allow for.
        renamed = not any(rule.file in model.files[:1] for rule in rules)
        names = dict.fromkeys(model.files[:1] if renamed else (), grammar.name)
        findings = [replace(each, file=names.get(each.file, each.file)) for each in about_sets]
        repeats = lints.duplicates(model)
        for rule in rules:
            proved, repeat = proofs.judge(rule), repeats.get(rule)
            if repeat and (proved is None or proved.kind == "subsumed"):
                proved = repeat
            elif repeat and proved and proved.kind == "pre-empted":
                proved = replace(repeat, message=f"{repeat.message}, and never acts", dead=True)
            findings += dict.fromkeys([*filter(None, [proved]), *lints.misleading_tests(rule)])
    return Report(
        tuple(sorted(findings, key=lambda each: (each.file != grammar.name, each.file, each.line))),
        len(rules),
        tuple((rule.file, rule.line) for rule in proofs.too_large),
        tuple((rule.file, rule.line) for rule in proofs.partly_checked),
    )
