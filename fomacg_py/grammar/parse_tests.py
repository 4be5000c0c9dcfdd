"""Parse contextual tests and templates."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cache

from fomacg_py.base.errors import GrammarError
from fomacg_py.grammar.limits import MAX_TEST_DEPTH
from fomacg_py.grammar.model import Position, Test
from fomacg_py.grammar.outline import Kind
from fomacg_py.grammar.parse_sets import SetParser
from fomacg_py.grammar.positions import PREFIXES, parse_position
from fomacg_py.grammar.report import Place, suggest
from fomacg_py.grammar.scanner import Unreadable, keywords, run, token

AFTER_SET = ("BARRIER", "CBARRIER", "LINK", "OR")

_PREFIXES = [(keywords(word), flag.value) for word, flag in PREFIXES.items()]
_POSITION = token(run("(#"))
_OFFSET = token("[-*@]*[0-9]")
_WHOLE_TEST = token(r"\([^()#\n]*(?:\([^()#\n]*\)[^()#\n]*)*\)")
_TEMPLATE_NAME = token(run(")#"))
_CAREFUL_BARRIER, _BARRIER = keywords("CBARRIER"), keywords("BARRIER")
_LINK, _AND, _OR = keywords("LINK"), keywords("AND"), keywords("OR")
_HAS_BARRIERS = (Position.SCAN | Position.DEEP_SCAN | Position.SELF | Position.DEEP | Position.KIN).value
_DEPENDENCIES = (Position.PARENT | Position.CHILD | Position.SIBLING).value
_RELATION = Position.RELATION.value
_NONE = Position.NONE.value

_position = cache(Position)


@dataclass(slots=True)
class Needs:
    """What a rule or template asks for. What is not supported is refused only if a rule comes to use it."""

    templates: set[str] = field(default_factory=set)
    refusals: list[tuple[Place, str]] = field(default_factory=list)


@dataclass(slots=True)
class _Step:
    """One test of a chain, before its link is known."""

    test: Test
    flags: int
    start: int
    template: str = ""
    branches: bool = False


class TestParser(SetParser):
    __test__ = False  # not a pytest class

    def __init__(self, vislcg_compat: bool) -> None:
        super().__init__()
        self.vislcg_compat = vislcg_compat
        self.needs = Needs()
        self.rule_needs = Needs()
        self.recent_tests: dict[str, Test] = {}  # since the last statement that could change their meaning
        self._templates: dict[str, tuple[Test, Needs]] = {}
        self._tests: dict[tuple[object, ...], Test] = {}
        self._calls: dict[Test, str] = {}
        self._call_places: dict[Place, str] = {}
        self._branching: dict[Test, Test | None] = {}
        self._careful: list[tuple[Test, Place]] = []
        self._looks = 0
        self._in_template = False

    def refuse(self, offset: int, message: str) -> None:
        self.needs.refusals.append((self.place(offset), message))

    def rule_test(self, looks: int) -> Test:
        """A rule's test in its parentheses. `looks` are the position flags that the rule adds."""
        self._looks, self._in_template = looks, False
        # Two tests in three repeat an earlier one to the letter.
        written = None if looks or self.vislcg_compat else _WHOLE_TEST.match(self.text, self.at)
        if written and self.parts is None and (test := self.recent_tests.get(written[1])):
            self.end, self.at = written.end(1), written.end()
            return test
        notes = self._notes()
        test = self._enclosed(0)
        if written and self.at == written.end() and self._notes() == notes:
            self.recent_tests[written[1]] = test
        if self.vislcg_compat and Position.NOT in test.position:
            # CG-3 changes the shared test, so earlier LINKs to an equal test change too.
            test.position = test.position & ~Position.NOT | Position.NEGATE
        return test

    def _notes(self) -> tuple[int, ...]:
        """Changes whenever something is noted that belongs to a place."""
        report = self.report
        return len(report.errors), len(report.warnings), len(self.needs.refusals), len(self._call_places)

    def template(self, name: str, offset: int) -> Test:
        self._looks, self._in_template = 0, True
        self.needs = Needs()
        if name in self._templates:
            self.error(offset, f"the template {name} is already defined")
        self._templates[name] = Test(), self.needs  # known even if its body has an error
        self._templates[name] = self._chain(0), self.needs
        return self._templates[name][0]

    def _enclosed(self, depth: int) -> Test:
        self.expect("(")
        test = self._chain(depth)
        self.expect(")", AFTER_SET)
        return test

    def _chain(self, depth: int) -> Test:
        steps: list[_Step] = []
        while True:
            start = self.at
            self._steps(steps, depth)
            steps[-1].flags |= self._looks
            if self.text.startswith(")", self.at):
                break
            if _AND.match(self.text, self.at):
                raise Unreadable(self.at, "AND does not join tests: write LINK 0, or join the sets with +")
            if not self.take(_LINK):
                break
            if steps[-1].flags & _NONE:
                self.error(start, "a NONE test cannot have a LINK; did you mean NOT or NEGATE?")
        test = self._share(steps[-1], None)
        self.note(Kind.TEST, steps.pop().start, test)
        while steps:
            test = self._share(steps[-1], self.branched(test))
            self.note(Kind.TEST, steps.pop().start, test)
        return test

    def _new_step(self, steps: list[_Step], depth: int, flags: int) -> _Step:
        if depth + len(steps) >= MAX_TEST_DEPTH:
            raise Unreadable(self.at, f"a test has more than {MAX_TEST_DEPTH} levels of LINK and parentheses")
        steps.append(_Step(Test(line=self.source.traced_line(self.at)), flags, self.at))
        return steps[-1]

    def _steps(self, steps: list[_Step], depth: int) -> None:
        """Read up to the next LINK."""
        step = self._new_step(steps, depth, 0)
        if self.peek() in "NnAa":
            for pattern, flag in _PREFIXES:
                if self.take(pattern):
                    step.flags |= flag
        first = self.peek()
        if first == "(":
            if "no-inline-templates" in self.options and not self._in_template:
                self.error(self.at, "the option no-inline-templates forbids a test in parentheses here")
            alternatives = [self._enclosed(depth + len(steps))]
            while self.take(_OR):
                alternatives.append(self._enclosed(depth + len(steps)))
            step.test.alternatives = tuple(alternatives)
        elif first == "[":
            self.expect("[")
            step.test.offset, step.test.target = 1, self.set_expression()
            while self.skip(","):
                step = self._new_step(steps, depth, 0)
                step.test.offset, step.test.target = 1, self.set_expression()
            self.expect("]")
        else:
            self._simple(step)

    def _simple(self, step: _Step) -> None:
        test, start = step.test, self.at
        if not self.text.startswith("T:", start):
            self._position(step)
            if self.text.startswith("T:", self.at):
                step.flags |= Position.OVERRIDE.value
        if self.text.startswith("T:", self.at):
            place = self.place(self.at)
            step.template = self._call_places[place] = self.take(_TEMPLATE_NAME)
            self.note(Kind.TEMPLATE_USE, place.offset + 2)
            self.needs.templates.add(step.template[2:])
        else:
            test.target = self.set_expression()
        if self.peek() in "BbCc":
            barrier_start = self.at
            careful = self.set_expression() if self.take(_CAREFUL_BARRIER) else None
            barrier = self.set_expression() if self.take(_BARRIER) else None
            if step.flags & _HAS_BARRIERS:
                test.careful_barrier, test.barrier = careful, barrier
            elif careful or barrier:
                self.warn(barrier_start, "this barrier has no effect, since the test does not scan")

    def _position(self, step: _Step) -> None:
        start = self.at
        text = self.take(_POSITION)
        if not text or text[0] == ")":
            self.at = start
            raise self.unexpected("a position")
        try:
            spec = parse_position(text, step.flags, "self-no-barrier" in self.options)
        except GrammarError as error:
            name = text.rstrip(")")
            hint = f"; put one before the set, as in (0 {name})" if self.lookup(name) else ""
            raise Unreadable(start, f"{error}{hint or suggest(text, PREFIXES)}") from None
        if text.isalpha() and _OFFSET.match(self.text, self.at) and (hint := suggest(text, PREFIXES)):
            # The letters of a misspelt NOT can form a position. The real one is then taken for a set.
            following = _POSITION.match(self.text, self.at)
            if following and not self.lookup(following[1].rstrip(")")):
                raise Unreadable(start, f"two positions follow each other{hint}")
        test = step.test
        step.flags, test.offset, test.subreading, test.jump, step.branches, relation = spec
        if step.flags & _DEPENDENCIES:
            self.model.uses_dependencies = True
        if step.flags & _RELATION:
            self.model.uses_relations = True
            test.relation = self.tag(relation, start)

    def _share(self, step: _Step, link: Test | None) -> Test:
        test = step.test
        test.position, test.link = _position(step.flags), link
        key = (
            *(step.flags, test.offset, test.subreading, test.jump, step.branches, step.template),
            *(test.target, test.barrier, test.careful_barrier, test.alternatives, link, test.relation),
        )
        known = self._tests.get(key)
        if known is not None and known.position is test.position:  # else vislcg_compat has changed it
            return known
        self._tests[key] = test
        if step.template:
            self._calls[test] = step.template[2:]
        elif step.branches:
            self._branching[test] = None
        return test

    def branched(self, test: Test) -> Test:
        """Expand the position f: `(Nf set)` is `(NC set-without-numbers) OR (N set)`.

        CG-3 does so for a rule's tests and for links, but not for an alternative or a template's start.
        """
        if test not in self._branching:
            return test
        either = self._branching[test]
        if either is None:
            careful = replace(test, position=test.position | Position.CAREFUL)
            self._careful.append((careful, self.place(self.set_start)))
            either = self._branching[test] = Test(alternatives=(careful, test), line=test.line)
        return either

    def finish_tests(self) -> None:
        # These sets come last, so that they never take the place of one that is written.
        for test, place in self._careful:
            self.source, self.set_start = place
            try:
                test.target = test.target and self.sets.without_numbers(test.target)
            except GrammarError as error:
                self.error(self.set_start, str(error))
        for place, call in self._call_places.items():
            if call[2:] not in self._templates and not self.report.is_full():
                hint = suggest(call[2:], self._templates)
                self.report.error(place, f"the template {call[2:]} is not defined{hint}")
        for test, name in self._calls.items():
            if name in self._templates:
                test.template = self._templates[name][0]
        pending, unused = [self.rule_needs], dict(self._templates)
        while pending:
            needs = pending.pop()
            for place, message in needs.refusals:
                self.report.error(place, message)
            pending += [unused.pop(name)[1] for name in sorted(needs.templates) if name in unused]
