"""Compiles each rule: its target, the order of its tests, its slots and its transducers."""

from __future__ import annotations

from typing import NamedTuple

from fomacg_py.compiler import traits as t
from fomacg_py.compiler.automata import Automata, Use
from fomacg_py.compiler.circuit import ANY, MAPPED, SUBREADING, Bits, Circuit, Plane, Probe
from fomacg_py.compiler.fragile import Fragile
from fomacg_py.compiler.prefilter import Condition, Prefilter
from fomacg_py.compiler.sets import Sets
from fomacg_py.compiler.tables import Span, Tables
from fomacg_py.compiler.transducers import Transducers
from fomacg_py.grammar.model import ALL_SUBREADINGS, Action, GrammarModel, Rule, RuleFlag, Tag, Test
from fomacg_py.image import layout

_ACTIVITY, _OVERRIDE, _ATTACH = map(t.position_flags, ("ACTIVE INACTIVE", "OVERRIDE", "ATTACH"))
_REGISTERS = t.position_flags("SET_MARK JUMP ATTACH WITH")
_CONTEXT = t.tag_flags("CONTEXT")
_DELETING = {Action.SELECT, Action.REMOVE, Action.IFF}
_SKIPS_MAPPED = {Action.MAP, Action.ADD, Action.REPLACE}
_GATE, _WORDFORM = 10, 11  # columns that are filled in once the bits are placed


class _Reach(NamedTuple):
    """What a test has, with its links, templates and alternatives."""

    traits: int
    positions: int
    tells: bool  # it can rule out a fragile set


class Rules:
    def __init__(self, model: GrammarModel, tables: Tables, traits: t.Traits, circuit: Circuit, sets: Sets):
        self._tables, self._traits, self._circuit, self._sets = tables, traits, circuit, sets
        # The top rules come first, and the body of each WITH is one run of rows.
        self.rules = list(model.rules)
        self._bodies: dict[Rule, Span] = {}
        for rule in self.rules:
            self._bodies[rule] = (len(self.rules), len(rule.rules))
            self.rules += rule.rules
        self._top = len(model.rules)
        self.steps = list(t.steps(test for rule in self.rules for test in rule.tests + rule.merge_tests))
        self.fragile = Fragile(self.steps, traits)
        self._reached: dict[Test, _Reach] = {}
        self.reorders = False
        self._protects = any(rule.action is Action.PROTECT for rule in self.rules)
        self._automata = Automata(tables, traits, circuit, sets, self.fragile)
        self._prefilter = Prefilter(circuit, self._automata, self.fragile)
        self._transducers = Transducers(tables)
        self._probes: list[tuple[list[int], int, Probe]] = []
        for index, rule in enumerate(self.rules):
            self._compile(index, rule)
        self._note_mentions()

    def write(self, bits: Bits) -> tuple[int, int]:
        self._automata.write(bits)
        for row, column, probe in self._probes:
            row[column] = bits.address(probe)
        return self._prefilter.write(self._tables, bits)

    def _reach(self, test: Test) -> _Reach:
        found = self._reached.get(test)
        if found is None:
            traits, positions, tells = 0, 0, False
            for step in t.steps([test]):
                traits |= self._traits.of_step(step)
                positions |= int(step.position)
                tells = tells or self.fragile.rules_out(step)
            found = self._reached[test] = _Reach(traits, positions, tells)
        return found

    def _compile(self, index: int, rule: Rule) -> None:
        traits, sets = self._traits, self._sets
        target = traits.of_set(rule.target)
        listed = traits.of_set(rule.tags) | traits.of_set(rule.other_tags) | traits.of_set(rule.spot)
        tested = positions = tells = 0
        for reached in map(self._reach, rule.tests + rule.merge_tests):
            tested |= reached.traits
            positions |= reached.positions
            tells |= reached.tells
        captures = bool((target | listed | tested) & t.GENERATES)
        visits_target = bool(target & (t.DYNAMIC | (t.CAPTURES if captures else 0)))
        found = layout.RULE_CAPTURES if captures else 0
        if visits_target or positions & _ACTIVITY or tested & t.SAME_BASIC:
            found |= layout.RULE_PER_READING
        if target & t.VOLATILE or self._selects_protected(rule):
            found |= layout.RULE_VOLATILE
        if not target & t.DYNAMIC and not rule.subreading and not self._selects_protected(rule):
            found |= layout.RULE_GATED
        if rule.action is Action.SELECT or (rule.action in _DELETING and RuleFlag.UNSAFE not in rule.flags):
            found |= layout.RULE_NEEDS_CHOICE
        if tells and len(rule.tests) > 1 and not self._keeps_order(rule):
            found |= layout.RULE_REORDERS
            if not (captures or tested & t.DYNAMIC or positions & _REGISTERS):
                found |= layout.RULE_COMMUTES
            self.reorders = True

        tests = list(enumerate(rule.tests))
        if len(tests) > 1 and not (tells or positions & _REGISTERS or rule.action is Action.WITH):
            tests.sort(key=lambda pair: self._urgency(pair[1], captures))
        gate = self._circuit.probe(Plane.SEEN, self._gate(rule))
        wordform = None if rule.wordform is None else self._wordform(rule.wordform)
        slots = (0, 0)
        if index < self._top:
            slots = self._add_slots(
                index, rule, found, gate, wordform, bool(tells), bool(positions & _ATTACH)
            )
        measured = rule.action is Action.WITH
        contexts = {m[0].context for m in rule.target.members if int(m[0].flags) & _CONTEXT}
        restores = rule.action is Action.RESTORE
        row = [
            rule.action,
            int(rule.flags),
            found,
            rule.section,
            rule.number,
            rule.line,
            *self._tables.string(rule.name),
            rule.subreading,
            sets.matched(rule.target, captures=captures),
            0,
            -1,
            *self._tests(rule, tests, captures, measured),
            *self._tests(rule, list(enumerate(rule.merge_tests)), captures, True),
            sets.matched(rule.tags, captures=captures) if restores else sets.listed(rule.tags),
            sets.listed(rule.other_tags),
            sets.listed(rule.spot),
            *self._bodies[rule],
            sum(1 << number for number in contexts),
            *slots,
            *self._transducers.starts(rule.action),
        ]
        self._tables.rows["rules"].append(row)
        self._probes.append((row, _GATE, gate))
        if wordform is not None:
            self._probes.append((row, _WORDFORM, wordform))

    def _tests(self, rule: Rule, tests: list[tuple[int, Test]], captures: bool, measured: bool) -> Span:
        rows, place = [], f"{rule.file}:{rule.line}"
        for index, test in tests:
            use = Use(captures, measured or bool(self._reach(test).positions & _OVERRIDE))
            machine = self._automata.machine(test, use, place)
            rows.append((machine, int(test.position), index))
        return self._tables.extend("tests", rows)

    def _keeps_order(self, rule: Rule) -> bool:
        """Whether CG-3 leaves the rule's tests as written. It does not look into alternatives."""
        traits = self._traits
        if RuleFlag.KEEPORDER in rule.flags or rule.action is Action.WITH:
            return True
        if (traits.of_set(rule.tags) | traits.of_set(rule.other_tags)) & t.GENERATES:
            return True
        steps = t.steps(rule.tests + rule.merge_tests, alternatives=False)
        return any(traits.of_step(step) & (t.UNIFIES | t.GENERATES) for step in steps)

    def _urgency(self, test: Test, captures: bool) -> int:
        """Tests that the prefilter has not seen fail most often. Those with registers keep their order."""
        wanted = t.DYNAMIC | (t.CAPTURES if captures else 0)
        if self._reach(test).traits & wanted:
            return 2
        found, complete = self._prefilter.of_test(test)
        if complete:
            return 3 if all(abs(condition.offset) <= 2 for condition in found) else 0
        return 1

    def _selects_protected(self, rule: Rule) -> bool:
        """SELECT takes protected readings, even where it has no target."""
        return self._protects and rule.action is Action.SELECT

    def _gate(self, rule: Rule) -> int:
        if self._selects_protected(rule):
            return ANY
        circuit = self._circuit
        node = circuit.upper(rule.target)
        if rule.action in _SKIPS_MAPPED or RuleFlag.NOMAPPED in rule.flags:
            node = circuit.both([node], [MAPPED])
        if rule.subreading == ALL_SUBREADINGS:
            return circuit.either([node, SUBREADING])
        return SUBREADING if rule.subreading else node

    def _wordform(self, tag: Tag) -> Probe:
        return self._circuit.probe(Plane.SEEN, self._circuit.tag(tag))

    def _add_slots(
        self,
        index: int,
        rule: Rule,
        traits: int,
        gate: Probe,
        wordform: Probe | None,
        tells: bool,
        attaches: bool,
    ) -> Span:
        """One slot, or where the tests change places, one for each test that may be at the front."""
        own = [] if wordform is None else [Condition(0, wordform, True)]
        if traits & layout.RULE_NEEDS_CHOICE:
            own.append(Condition(0, (Plane.SINGLE, 0), False))
        # Such rules act even when their tests fail.
        unconditional = rule.action is Action.IFF or self._selects_protected(rule)
        if unconditional or traits & layout.RULE_VOLATILE:
            tests: list[list[Condition]] = [[] for _ in rule.tests]
        else:
            tests = [self._prefilter.of_test(test).found for test in rule.tests]
        if not traits & layout.RULE_REORDERS:
            joined: list[Condition] = []
            for test, conditions in zip(rule.tests, tests, strict=True):
                joined += conditions
                if self._reach(test).tells:
                    break
            tests = [joined]
        plain = layout.RULE_NEEDS_CHOICE | layout.RULE_GATED
        if traits & (plain | layout.RULE_PER_READING) == plain and not (tells or unconditional or attaches):
            own.append(Condition(0, (Plane.ALL, gate[1]), False))
        for conditions in tests:
            self._prefilter.add_slot(gate, own + conditions)
        return self._tables.extend("slots", [(index,)] * len(tests))

    def _note_mentions(self) -> None:
        """Adding a tag makes CG-3 look again at the rules and the sets that mention it."""
        lists = [s for r in self.rules if r.action is not Action.RESTORE for s in (r.tags, r.other_tags) if s]
        generates = any(self._traits.of_set(tag_set) & (t.GENERATES | t.SPECIAL) for tag_set in lists)
        added = {tag.text for tag_set in lists for tag in t.tags_of(tag_set)} | {"<<<"}
        if all(rule.action in _DELETING for rule in self.rules):
            return
        for index, rule in enumerate(self.rules):
            everything = generates or rule.action is Action.MERGECOHORTS or self._selects_protected(rule)
            for tag in dict.fromkeys(t.tags_of(rule.target)):
                if not int(tag.flags) & t.NOT_PLAIN and (everything or tag.text in added):
                    self._sets.mentioning_rules.setdefault(self._sets.tag(tag), []).append(index)
        for tag_set, number in self.fragile.numbers.items():
            for tag in dict.fromkeys(t.tags_of(tag_set)):
                self._sets.mentioning_sets.setdefault(self._sets.tag(tag), []).append(number)
