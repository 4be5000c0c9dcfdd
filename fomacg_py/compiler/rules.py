# cython: annotation_typing=False, infer_types=True, boundscheck=True, wraparound=True
"""Compiles each rule: its traits, its target, the order of its tests, its slots and its transducers."""

from __future__ import annotations

from fomacg_py.base.records import replace
from fomacg_py.compiler import positions as p
from fomacg_py.compiler import traits as t
from fomacg_py.compiler.automata import CAPTURES, MEASURED, Automata
from fomacg_py.compiler.circuit import EVERY, MAPPED, SEEN, SUBREADING, Circuit
from fomacg_py.compiler.conditions import Condition, Conditions, Sought
from fomacg_py.compiler.fragile import Fragile
from fomacg_py.compiler.prefilter import NO_RIVAL, Prefilter, Slot
from fomacg_py.compiler.reach import Reach, Reaches, visited_traits
from fomacg_py.compiler.sets import Sets
from fomacg_py.compiler.tables import NOTHING, Span, Tables
from fomacg_py.compiler.transducers import transducer_names, write_transducers
from fomacg_py.compiler.wiring import Wiring
from fomacg_py.grammar.actions import Action, Trait
from fomacg_py.grammar.model import ALL_SUBREADINGS, GrammarModel, Rule, RuleFlag, TagSet, Test
from fomacg_py.image import layout

_DELETES = Trait.DELETES.value
_MAPPING = Trait.MAPPING.value
_DEPENDENCIES = Trait.DEPENDENCIES.value
_RELATIONS = Trait.RELATIONS.value
_REORDERS_COHORTS = (Action.MOVE_AFTER, Action.MOVE_BEFORE, Action.SWITCH)
_PICKY = (Action.UNMAP, Action.DELIMIT, Action.RESTORE)
_UNSAFE = RuleFlag.UNSAFE.value
_NOMAPPED = RuleFlag.NOMAPPED.value
_KEEPORDER = RuleFlag.KEEPORDER.value
_PICKY_FLAGS = (RuleFlag.ENCL_INNER | RuleFlag.ENCL_OUTER | RuleFlag.NOPARENT).value
_CONTEXT = t.tag_flags("CONTEXT")
_SELECT, _IFF, _WITH = Action.SELECT, Action.IFF, Action.WITH
_PROBE_COLUMNS = range(1, 5)  # the columns of a rule that hold probes until the bits are placed
_TEST_SLOT = 2  # the column of a test that is filled in once the slots are sorted
_NO_OPERANDS = (-1,) * 7 + NOTHING

# How soon a test should run, where the order is free.
_UNFILTERED, _PARTLY_FILTERED, _FILTERED, _VISITING = range(4)


class Rules:
    def __init__(self, model: GrammarModel, tables: Tables, traits: t.Traits, circuit: Circuit, sets: Sets):
        self._tables = tables
        self._traits = traits
        self._circuit = circuit
        self._sets = sets
        # The top rules come first, and the body of each WITH is one run of rows.
        self.rules = list(model.rules)
        self._top = len(self.rules)
        self._bodies: dict[Rule, Span] = {}
        for rule in self.rules:
            if rule.rules:
                self._bodies[rule] = (len(self.rules), len(rule.rules))
                self.rules += rule.rules
        self.steps = t.steps({test: None for rule in self.rules for test in t.all_tests(rule)})
        self.reorders = False
        self._fragile = Fragile(self.steps, traits)
        self._reaches = Reaches(traits, self._fragile)
        self._conditions = Conditions(circuit, self._fragile, self._reaches)
        self._automata = Automata(tables, circuit, sets, self._fragile, self._reaches)
        self.prefilter = Prefilter(circuit)
        self._action_traits = {action: int(action.traits) for action in Action}
        self._marks = {action: action.mark for action in Action}
        starts = write_transducers(tables)
        self._transducers = {a: tuple([starts[name] for name in transducer_names(a)]) for a in Action}
        self._urgencies: tuple[dict[Test, int], ...] = ({}, {})
        self._slotted_tests: list[tuple[int, Slot]] = []
        for index, rule in enumerate(self.rules):
            self._compile(index, rule)
        self._fragile_rows = [sets.matched(tag_set) for tag_set in self._fragile.numbers]

    def write(self, wiring: Wiring) -> None:
        """Fill in what had to wait for the bits to be placed and the slots to be sorted."""
        self._automata.write(wiring)
        cells = self._tables.cells["rules"]
        width = layout.width("rules")
        for column in _PROBE_COLUMNS:
            cells[column::width] = [wiring.address_of.get(probe, -1) for probe in cells[column::width]]
        width = layout.width("tests")
        for row, slot in self._slotted_tests:
            self._tables.cells["tests"][row * width + _TEST_SLOT] = slot.number
        for tag_set in self._fragile.numbers:
            assert tag_set is not None
            self._tables.add("fragile_sets", [wiring.row_of[self._circuit.upper(tag_set)]])

    def _compile(self, index: int, rule: Rule) -> None:
        tables = self._tables
        action = rule.action
        reach = self._reach_of(rule)
        traits = self._traits_of(rule, reach)
        captures = bool(traits & layout.RULE_CAPTURES)
        order = self._order(rule, reach, captures)
        use = (CAPTURES if captures else 0) | (MEASURED if action is _WITH else 0)
        tests = self._write_tests(rule, rule.tests, order, use, 0)
        gate = self._gate(rule)
        wordform = -1
        if rule.wordform is not None:
            wordform = self._circuit.probe(SEEN, self._circuit.tag(rule.wordform))
        if index < self._top:
            self._add_slots(index, rule, traits, reach, gate, wordform, tests)
        cells = tables.cells["rules"]
        cells += (traits, self._circuit.probe(SEEN, gate), wordform)
        cells += self._sought(rule, traits)
        cells += tests
        cells += (self._early(rule, traits, order), int(action), int(rule.flags), rule.subreading)
        cells += (self._sets.matched(rule.target, captures), rule.section, rule.number, rule.line)
        cells += tables.string(rule.name)
        cells += tables.string(self._mark(rule))
        cells += self._operands(rule, captures) if action.operands else _NO_OPERANDS
        cells += self._bodies.get(rule, NOTHING)
        cells.append(_contexts(rule.target) if index >= self._top else 0)
        cells += self._transducers[action]

    def _reach_of(self, rule: Rule) -> Reach:
        whole = Reach(0, 0, False)
        for test in t.all_tests(rule):
            reach = self._reaches.of(test)
            whole.traits |= reach.traits
            whole.positions |= reach.positions
            whole.tells = whole.tells or reach.tells
            if reach.positions & p.RELATION:
                for step in t.steps([test]):
                    whole.traits |= 0 if step.relation is None else self._traits.of_tag(step.relation)
        return whole

    def _traits_of(self, rule: Rule, reach: Reach) -> int:
        action = rule.action
        of_action = self._action_traits[action]
        flags = int(rule.flags)
        target = self._traits.of_set(rule.target)
        listed = 0
        for tag_set in (rule.tags, rule.other_tags, rule.spot):
            listed |= self._traits.of_set(tag_set)
        captures = bool((target | listed | reach.traits) & t.GENERATES)
        traits = layout.RULE_CAPTURES if captures else 0
        if target & visited_traits(captures) or reach.positions & p.ACTIVITY or reach.traits & t.SAME_BASIC:
            traits |= layout.RULE_PER_READING
        if target & t.VOLATILE:
            traits |= layout.RULE_VOLATILE
        if action is _SELECT or (of_action & _DELETES and not flags & _UNSAFE):
            traits |= layout.RULE_NEEDS_CHOICE
        if reach.tells:
            traits |= layout.RULE_TELLS
        if flags & _PICKY_FLAGS or of_action & _DEPENDENCIES or action in _PICKY:
            traits |= layout.RULE_PICKY
        if not of_action & _DELETES and _moves(rule):
            traits |= layout.RULE_MOVES
        commutes = not (captures or reach.traits & t.DYNAMIC or reach.positions & p.REGISTERS)
        if reach.tells and len(rule.tests) > 1 and not self._keeps_order(rule):
            traits |= layout.RULE_REORDERS | (layout.RULE_COMMUTES if commutes else 0)
            self.reorders = True
        is_pure = commutes and not traits & layout.RULE_PER_READING and action is not _IFF
        if is_pure and (not reach.tells or traits & layout.RULE_REORDERS):
            traits |= layout.RULE_INDEPENDENT
        return traits

    def _keeps_order(self, rule: Rule) -> bool:
        """Whether CG-3 leaves the rule's tests as written. It does not look into alternatives."""
        traits = self._traits
        if int(rule.flags) & _KEEPORDER or rule.action is _WITH:
            return True
        if (traits.of_set(rule.tags) | traits.of_set(rule.other_tags)) & t.GENERATES:
            return True
        tests = t.all_tests(rule)
        binding = t.UNIFIES | t.GENERATES
        if not any([self._reaches.of(test).traits & binding for test in tests]):
            return False
        return any([traits.of_step(step) & binding for step in t.steps(tests, alternatives=False)])

    def _order(self, rule: Rule, reach: Reach, captures: bool) -> list[int]:
        """The indexes of the tests, in the order in which they are to run."""
        order = list(range(len(rule.tests)))
        if len(order) < 2 or reach.tells or reach.positions & p.REGISTERS or rule.action is _WITH:
            return order
        urgencies = [self._urgency(test, captures) for test in rule.tests]
        order.sort(key=urgencies.__getitem__)
        return order

    def _urgency(self, test: Test, captures: bool) -> int:
        """Tests that the prefilter has not seen fail most often. Those that bind keep their order."""
        known = self._urgencies[captures]
        urgency = known.get(test)
        if urgency is None:
            found, complete = self._conditions.of(test)
            reach = self._reaches.of(test)
            if reach.traits & visited_traits(captures) or reach.positions & (p.ACTIVITY | p.RELATION):
                urgency = _VISITING
            elif not complete:
                urgency = _PARTLY_FILTERED
            else:
                urgency = _FILTERED if all([abs(offset) <= 2 for offset, _, _ in found]) else _UNFILTERED
            known[test] = urgency
        return urgency

    def _early(self, rule: Rule, traits: int, order: list[int]) -> int:
        """How many of the tests may run before the target is matched, and once for all the readings."""
        if rule.action is _IFF or traits & layout.RULE_VOLATILE:  # these act or leave a trace in any case
            return 0
        if not (traits & layout.RULE_PER_READING or rule.subreading):
            return len(order)
        if traits & layout.RULE_REORDERS or rule.action is _WITH:
            return 0
        for count, index in enumerate(order):
            test = rule.tests[index]
            reach = self._reaches.of(test)
            is_visiting = self._urgency(test, bool(traits & layout.RULE_CAPTURES)) == _VISITING
            if is_visiting or reach.tells or reach.positions & p.REGISTERS:
                return count
        return len(order)

    def _write_tests(
        self, rule: Rule, tests: tuple[Test, ...], order: list[int], use: int, first: int
    ) -> Span:
        """`first` is the number by which an observer knows the first of them."""
        cells: list[int] = []
        for index in order:
            test = tests[index]
            position = int(test.position)
            flags = layout.TEST_MEETS_ORIGIN if position & p.NO_PASS_ORIGIN else 0
            if position & p.PASS_ORIGIN:
                flags |= layout.TEST_PASSES_ORIGIN
            measured = MEASURED if self._reaches.of(test).positions & p.OVERRIDE else 0
            cells += (self._automata.step(test, use | measured, rule), flags, -1, first + index)
        return self._tables.extend("tests", cells)

    def _operands(self, rule: Rule, captures: bool) -> tuple[int, ...]:
        """The columns from `tags` to `later_tests`."""
        sets = self._sets
        use = CAPTURES if captures else 0
        tags = sets.matched(rule.tags, captures) if rule.action is Action.RESTORE else sets.listed(rule.tags)
        destination = onward = -1
        if rule.destination is None:
            later = rule.merge_tests
            use |= MEASURED
        else:
            later = rule.destination_tests
            destination = self._automata.step(rule.destination, use | MEASURED, rule)
            onward = self._automata.step(_next_door(rule.destination), use | MEASURED, rule)
        first = len(rule.tests) + (rule.destination is not None)
        return (
            tags,
            sets.listed(rule.other_tags),
            sets.listed(rule.spot),
            sets.matched(rule.children, captures),
            sets.matched(rule.destination_children, captures),
            destination,
            onward,
            *self._write_tests(rule, later, list(range(len(later))), use, first),
        )

    def _mark(self, rule: Rule) -> str:
        """What a trace calls the rule, before its line."""
        if not self._action_traits[rule.action] & _RELATIONS:
            return self._marks[rule.action]
        names = [next(t.tags_of(tags)).text for tags in (rule.tags, rule.other_tags) if tags is not None]
        return f"{rule.action.mark}({','.join(names)})"

    def _gate(self, rule: Rule) -> int:
        """A node that is true of every reading that can be a target."""
        circuit = self._circuit
        node = circuit.upper(rule.target)
        if self._action_traits[rule.action] & _MAPPING or int(rule.flags) & _NOMAPPED:
            node = circuit.both([node], [MAPPED])
        if rule.subreading == ALL_SUBREADINGS:
            return circuit.either([node, SUBREADING])
        return SUBREADING if rule.subreading else node

    def _sought(self, rule: Rule, traits: int) -> tuple[int, ...]:
        """Two probes that the rule's scans need, and their sides. A sided one says more."""
        found: list[Sought] = []
        if not (rule.action is _IFF or traits & (layout.RULE_VOLATILE | layout.RULE_TELLS)):
            for test in rule.tests + ((rule.destination,) if rule.destination else ()):
                found += self._conditions.sought(test)
        found = [sought for sought in found if sought[1]] + [sought for sought in found if not sought[1]]
        first, second = (found + [(-1, 0), (-1, 0)])[:2]
        return first[0], second[0], first[1], second[1]

    def _add_slots(
        self, index: int, rule: Rule, traits: int, reach: Reach, gate: int, wordform: int, tests: Span
    ) -> None:
        own: list[Condition] = [] if wordform < 0 else [(0, wordform, True)]
        needs_choice = bool(traits & layout.RULE_NEEDS_CHOICE)
        acts_anyway = rule.action is _IFF or traits & layout.RULE_VOLATILE
        rival = NO_RIVAL
        is_exact = not (traits & layout.RULE_PER_READING or rule.subreading)
        if needs_choice and is_exact and not (acts_anyway or reach.tells or reach.positions & p.ATTACH):
            rival = self._circuit.probe(EVERY, gate)
        seen = self._circuit.probe(SEEN, gate)
        slots = self.prefilter.slots
        if traits & layout.RULE_REORDERS:
            for row, test in enumerate(rule.tests, tests[0]):
                conditions = own if acts_anyway else own + self._conditions.of(test)[0]
                slots.append(Slot(index, seen, rival, needs_choice, conditions))
                self._slotted_tests.append((row, slots[-1]))
            return
        for test in () if acts_anyway else rule.tests + ((rule.destination,) if rule.destination else ()):
            own += self._conditions.of(test)[0]
            if reach.tells and self._reaches.of(test).tells:
                break
        slots.append(Slot(index, seen, rival, needs_choice, own))


def _moves(rule: Rule) -> bool:
    return rule.action in _REORDERS_COHORTS or any([_moves(inner) for inner in rule.rules])


def _next_door(destination: Test) -> Test:
    """Where a rule cannot use the cohort that it found, it looks on from there, one cohort at a time."""
    if abs(destination.offset) <= 1:
        return destination
    return replace(destination, offset=1 if destination.offset > 0 else -1)


def _contexts(target: TagSet) -> int:
    """A bit for each of _C1_ to _C9_ that a target inside WITH names."""
    return sum({1 << member[0].context for member in target.members if int(member[0].flags) & _CONTEXT})
