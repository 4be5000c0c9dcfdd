"""Runs a whole grammar as the paper's first version did: every rule's transducer, under a generic library."""

from __future__ import annotations

import time
from dataclasses import dataclass, replace
from itertools import islice

from fomacg_py.base.errors import GrammarError, LimitError
from fomacg_py.compiler import compile_model
from fomacg_py.grammar.model import Rule, RuleFlag
from fomacg_py.machines.rules import RuleMachines, rule_machines
from fomacg_py.machines.windows import contents, finished_windows, read_windows, unmarked
from fomacg_py.runner.compiled import CompiledGrammar, image_of, model_of
from fomacg_py.runner.options import settle
from fomacg_py.runner.plan import stages
from fomacg_py.runner.records import record_of
from fomacg_py.runner.session import Session
from fomacg_py.streams.cohorts import Cohort

_SHORT = 12  # words of a window
_MOST_PASSES = 1000  # where the runner gives up too

Stage = tuple[list[tuple[Rule, RuleMachines]], bool]  # rules, and whether they repeat until nothing changes


@dataclass(frozen=True)
class PyfomaRun:
    cohorts_per_second: float | None  # None where no window was finished
    agrees: bool | None  # with the runner, on the same rules and windows
    windows: int
    cohorts: int
    seconds: float  # CPU time to encode, apply and decode those windows
    rules: int  # that took part
    refused: int  # rules without machines, or with too many states
    unbuilt: int  # rules for which there was no time
    build_seconds: float


def run_with_pyfoma(
    grammar: CompiledGrammar,
    stream: str | bytes,
    *,
    seconds: float = 10.0,
    build_seconds: float = 120.0,
    max_windows: int = 50,
    max_states: int = 30_000,
    visl: bool = False,
) -> PyfomaRun:
    """Apply the exported transducers to the first windows of a stream, and compare with the runner.

    The budgets are CPU time. Rules that are refused or unbuilt are left out for the runner too.
    """
    model, image = model_of(grammar), image_of(grammar)
    windows = list(islice(read_windows(grammar, stream, visl=visl), max_windows))
    windows.sort(key=lambda window: len(window) > _SHORT)  # so that a large grammar finishes some
    started = time.process_time()
    machines, refused = _build(grammar, max_states, started + build_seconds)
    built = time.process_time()
    schedule = [
        ([(rule, each) for rule, each in machines.items() if rule.section in sections], repeats)
        for sections, repeats in stages(image, settle(image, {}))
    ]
    done: list[tuple[list[Cohort], list[Cohort]]] = []
    spent = 0.0
    for window in windows:
        before = time.process_time()
        if before >= built + seconds:
            break
        try:
            result = _run(schedule, window, built + seconds)
        except LimitError:
            continue
        if result is not None:
            done.append((window, result))
            spent += time.process_time() - before
    cohorts = sum(len(window) for window, _ in done)
    return PyfomaRun(
        cohorts_per_second=cohorts / spent if spent else None,
        agrees=_agree(grammar, list(machines), done) if done else None,
        windows=len(done),
        cohorts=cohorts,
        seconds=spent,
        rules=len(machines),
        refused=refused,
        unbuilt=len(model.rules) - len(machines) - refused,
        build_seconds=built - started,
    )


def _build(
    grammar: CompiledGrammar, max_states: int, deadline: float
) -> tuple[dict[Rule, RuleMachines], int]:
    """The machines of as many rules as there is time for, and how many rules were refused."""
    machines: dict[Rule, RuleMachines] = {}
    refused = 0
    for rule in model_of(grammar).rules:
        if time.process_time() >= deadline:
            break
        try:
            machines[rule] = rule_machines(grammar, rule, max_states=max_states)
            machines[rule].apply([])  # makes the FST now, so that its time counts as building
        except (GrammarError, LimitError):
            refused += 1
    return machines, refused


def _run(schedule: list[Stage], window: list[Cohort], deadline: float) -> list[Cohort] | None:
    """What the rules make of a window, or None if the time runs out."""
    idle: set[Rule] = set()  # tried since the last change, to no effect
    for rules, repeats in schedule:
        for _ in range(_MOST_PASSES if repeats else 1):
            again = False
            for rule, machines in rules:
                if rule in idle:
                    continue
                if time.process_time() > deadline:
                    return None
                before = window
                window = machines.apply(before)
                if window == before:
                    idle.add(rule)
                    continue
                idle.clear()
                if RuleFlag.NOITERATE not in rule.flags:
                    again |= list(map(contents, window)) != list(map(contents, before))
            if not again:
                break
    return window


def _agree(
    grammar: CompiledGrammar, rules: list[Rule], done: list[tuple[list[Cohort], list[Cohort]]]
) -> bool:
    # The transducers see whole windows, so the runner gets no enclosures either.
    model = replace(model_of(grammar), rules=rules, parentheses=[], anchors={})
    image = image_of(CompiledGrammar(compile_model(model), grammar.name))
    session = Session(image, settle(image, {}), records=True)
    for window, result in done:
        for cohort in window:
            session.feed_record(record_of(unmarked(cohort), session.name))
        session.finish()
        found = finished_windows(session, model.mapping_prefix)
        if [contents(cohort) for each in found for cohort in each] != list(map(contents, result)):
            return False
    return True
