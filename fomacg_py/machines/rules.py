"""One rule's machines over whole windows, as programs use them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import Any

from fomacg_py.base.errors import GrammarError, InputError, LimitError
from fomacg_py.compiler import traits as t
from fomacg_py.compiler.fragile import Fragile
from fomacg_py.grammar import collector_paused
from fomacg_py.grammar.model import Action, Rule, RuleFlag
from fomacg_py.grammar.naming import rules_called
from fomacg_py.grammar.show import show_rule, show_tag
from fomacg_py.machines import actions, encoding, networks
from fomacg_py.machines.bdd import TooLarge
from fomacg_py.machines.edits import listed_tags
from fomacg_py.machines.formulas import (
    LEFT,
    MOVES,
    Formulas,
    Inexpressible,
    require_expressible,
    require_static,
)
from fomacg_py.machines.sentence import join_left_moves, sentence_automaton, sentence_transducer
from fomacg_py.machines.sets import SetCircuit
from fomacg_py.machines.structure import structure_in
from fomacg_py.runner.compiled import CompiledGrammar, image_of, model_of
from fomacg_py.runner.options import settle
from fomacg_py.streams.cohorts import Cohort

MOST_STATES = 300_000
_WORK_PER_STATE = 10
_ACTIONS = (Action.SELECT, Action.REMOVE, Action.IFF, *encoding.REWRITING)
_FLAGS = ["IGNORED", "ENCL_INNER", "ENCL_OUTER", "ENCL_FINAL", "UNMAPLAST", "REPEAT", "BEFORE", "AFTER"]
_OPTIONS = ("always_span", "no_pass_origin", "no_magic")


def find_rule(grammar: CompiledGrammar, wanted: str | int | Rule) -> Rule:
    """The one rule that `wanted` names."""
    if isinstance(wanted, Rule):
        return wanted
    rules = list(model_of(grammar).all_rules())
    found = [rules[at] for at in rules_called(rules, str(wanted), grammar.name)]
    if len(found) > 1:
        places = ", ".join(f"{rule.file}:{rule.line}" for rule in found[:5])
        raise InputError(
            f"{grammar.name}: {len(found)} rules have the name or the line {wanted} ({places}); "
            f"choose one with {wanted}.1 to {wanted}.{len(found)}"
        )
    return found[0]


def is_unsafe(rule: Rule, options: Mapping[str, Any]) -> bool:
    """Whether the rule may take a cohort's last reading."""
    if rule.action not in (Action.REMOVE, Action.IFF):
        return False
    return RuleFlag.UNSAFE in rule.flags or (options["unsafe"] and RuleFlag.SAFE not in rule.flags)


def _require_exportable(
    grammar: CompiledGrammar, rule: Rule, traits: t.Traits, options: dict[str, Any]
) -> None:
    if structure := structure_in(rule):
        raise Inexpressible(f"it uses {structure}, and the machines see a window as a fixed row of cohorts")
    if rule.action not in _ACTIONS:
        raise Inexpressible(f"{rule.action.keyword} is not a rule of CG-2")
    if rule not in model_of(grammar).rules:
        raise Inexpressible("it is inside a WITH")
    for name in _FLAGS:
        if RuleFlag[name] in rule.flags:
            raise Inexpressible(f"it has the flag {name}")
    for name in _OPTIONS:
        if options[name]:
            raise Inexpressible(f"the grammar's CMDARGS set --{name.replace('_', '-')}")
    if rule.other_tags:
        raise Inexpressible("it has EXCEPT")
    if rule.subreading and rule.action in encoding.REWRITING:
        raise Inexpressible("it rewrites a subreading")
    require_static(traits, rule.target)
    require_static(traits, rule.tags)
    if rule.wordform and traits.of_tag(rule.wordform) & t.DYNAMIC:
        raise Inexpressible(f"its wordform {show_tag(rule.wordform)} is not fixed")
    for tag in listed_tags(rule.tags):
        if int(tag.flags) & t.NOT_PLAIN:
            raise Inexpressible(f"it adds {show_tag(tag)}, which is not a plain tag")
    for test in rule.tests:
        require_expressible(traits, test)
    steps = t.rule_steps(rule)
    if any(map(Fragile(steps, traits).rules_out, steps)):
        raise Inexpressible("it tests one set on readings and on subreadings, where CG-3 remembers failures")


class RuleMachines:
    """What `rule_machines` gives. The machines stand for one sweep of the rule over one window."""

    def __init__(self, grammar: CompiledGrammar, rule: Rule, max_states: int) -> None:
        self._rule = rule
        self._most = max_states
        prefix = model_of(grammar).mapping_prefix
        options = settle(image_of(grammar), {})
        unsafe = is_unsafe(rule, options)
        formulas = Formulas(SetCircuit(prefix))
        bdd = formulas.bdd
        bdd.allowance = _WORK_PER_STATE * max_states
        with self._refusals():
            _require_exportable(grammar, rule, formulas.circuit.traits, options)
            tests = bdd.both(*map(formulas.of_test, rule.tests))
            leftward = [move for move in formulas.reached(bdd.support(tests)) if move in MOVES[LEFT]]
            self._encoding = encoding.Encoding(rule, formulas, formulas.reached(leftward), unsafe, prefix)
            tests = join_left_moves(formulas, tests)
            action = actions.Actions(rule.action, unsafe)
            self._rewriting = sentence_transducer(formulas, tests, action, self._encoding, max_states)

    @contextmanager
    def _refusals(self) -> Iterator[None]:
        """Turn what stops a construction into the package's errors."""
        place = f"{self._rule.file}:{self._rule.line}"
        try:
            with collector_paused():
                yield
        except Inexpressible as cause:
            raise GrammarError(f"{place}: exporting this rule is not supported: {cause}") from None
        except (TooLarge, RecursionError):
            raise LimitError(
                f"{place}: the rule's whole-sentence machines pass the limit of {self._most:,} states"
            ) from None

    @cached_property
    def _testing(self) -> networks.Network:
        with self._refusals():
            return sentence_automaton(self._rewriting, self._encoding, self._most)

    @cached_property
    def _alphabet(self) -> set[str]:
        symbols = {symbol for field in self._encoding.fields for symbol in field.symbols.values()}
        return symbols | {actions.TARGET, actions.MISS, actions.REWRITTEN, actions.BAR}

    @cached_property
    def automaton(self) -> Any:
        """A minimal deterministic pyfoma FST that accepts the windows on which the rule acts."""
        return networks.to_pyfoma(self._testing, self._alphabet)

    @cached_property
    def transducer(self) -> Any:
        """A pyfoma FST from a window to what the rule makes of it."""
        return networks.to_pyfoma(self._rewriting, self._alphabet)

    def automaton_att(self) -> str:
        return networks.to_att(self._testing)

    def transducer_att(self) -> str:
        return networks.to_att(self._rewriting)

    def to_foma(self) -> str:
        """Both machines in foma's own format, which pyfoma reads too."""
        from fomacg_py.analyzer.foma import att_to_foma

        automaton = att_to_foma(self.automaton_att(), "automaton")
        return automaton + att_to_foma(self.transducer_att(), "transducer")

    def legend(self) -> str:
        """Lines of tab-separated text: the encoding's version, the rule, its target, and each bit's set."""
        rows = [("encoding", str(encoding.VERSION)), ("rule", show_rule(self._rule))]
        rows.append(("target", encoding.spelt_out(self._rule.target)))
        rows += [(field.name, encoding.spelt_out(field.tag_set)) for field in self._encoding.fields]
        return "".join(f"{name}\t{text}\n" for name, text in rows)

    def encode(self, window: Sequence[Cohort]) -> list[str]:
        """The symbols of a window, with those of >>> first."""
        return self._encoding.encode(window)

    def decode(self, window: Sequence[Cohort], output: Sequence[str]) -> list[Cohort]:
        """The window that the transducer's output for `window` stands for."""
        return self._encoding.decode(window, output)

    def accepts(self, window: Sequence[Cohort]) -> bool:
        """Whether the rule acts on a window, by pyfoma and the automaton."""
        return _apply(self.automaton, self.encode(window)) is not None

    def apply(self, window: Sequence[Cohort]) -> list[Cohort]:
        """What the rule makes of a window, by pyfoma and the transducer."""
        output = _apply(self.transducer, self.encode(window))
        if output is None:
            raise LimitError(
                f"{self._rule.file}:{self._rule.line}: in this window, the IFF must compare counts of more "
                f"than {actions.MOST_CARRIED} readings, which its transducer cannot"
            )
        return self.decode(window, output)


def _apply(machine: Any, symbols: list[str]) -> list[str] | None:
    return next(machine.generate(symbols, tokenize_outputs=True, obey_flags=False, print_flags=True), None)


def rule_machines(
    grammar: CompiledGrammar, rule: str | int | Rule, *, max_states: int = MOST_STATES
) -> RuleMachines:
    """The whole-sentence machines of the rule with a name or on a line.

    Raises GrammarError where the rule has none, and LimitError where building them passes `max_states`.
    """
    return RuleMachines(grammar, find_rule(grammar, rule), max_states)
