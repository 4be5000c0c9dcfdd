# cython: annotation_typing=False, infer_types=True, boundscheck=True, wraparound=True
"""Parse contextual tests and templates. Equal tests become one object."""

from __future__ import annotations

from functools import cache

from fomacg_py.base.errors import GrammarError
from fomacg_py.base.records import replace
from fomacg_py.grammar.limits import MAX_TEST_DEPTH
from fomacg_py.grammar.model import JUMP_MARK, Position, Test
from fomacg_py.grammar.outline import Kind
from fomacg_py.grammar.syntax.positions import PREFIXES, parse_position, position_fault
from fomacg_py.grammar.syntax.scanner import Unreadable
from fomacg_py.grammar.syntax.sets import SetParser

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fomacg_py.grammar.model import Tag, TagSet
    from fomacg_py.grammar.syntax.report import Place

AFTER_SET = ("BARRIER", "CBARRIER", "LINK", "OR")

_TEST = Kind.TEST
_HAS_BARRIERS = (Position.SCAN | Position.DEEP_SCAN | Position.SELF | Position.DEEP | Position.KIN).value
_DEPENDENCIES = (Position.PARENT | Position.CHILD | Position.SIBLING).value
_RELATION = Position.RELATION.value
_NONE = Position.NONE.value
_OVERRIDE = Position.OVERRIDE.value
_MARK = JUMP_MARK
_STRAYS = frozenset(("NOT", "NEGATE", "C", "*", "**", "*C", "C*"))

_position = cache(Position)


class Step:
    """One test of a chain, before its link is known. Its fields are those of `Test`."""

    def __init__(self, start: int) -> None:
        self.start = start
        self.position = 0
        self.offset = 0
        self.subreading = 0
        self.jump = _MARK
        self.target: TagSet | None = None
        self.barrier: TagSet | None = None
        self.careful_barrier: TagSet | None = None
        self.alternatives: tuple[Test, ...] = ()
        self.relation: Tag | None = None
        self.call = ""  # T:name
        self.branches = False  # the position f


class ContextParser(SetParser):
    def __init__(self, vislcg_compat: bool) -> None:
        SetParser.__init__(self)
        self.vislcg_compat = vislcg_compat
        self._templates: dict[str, Test] = {}
        self._tests: dict[tuple[object, ...], Test] = {}
        self._calls: dict[Test, str] = {}
        self._call_places: dict[Place, str] = {}
        self._branching: dict[Test, Test | None] = {}
        self._careful: list[tuple[Test, Place]] = []
        self._looks = 0
        self._in_template = False

    def rule_test(self, looks: int) -> Test:
        """A rule's test in its parentheses. `looks` are the position flags that the rule adds."""
        self._looks = looks
        self._in_template = False
        test = self._enclosed(0)
        if self.vislcg_compat and Position.NOT in test.position:
            # CG-3 changes the shared test, so earlier LINKs to an equal test change too.
            test.position = test.position & ~Position.NOT | Position.NEGATE
        return test

    def template(self, name: str, offset: int) -> Test:
        self._looks = 0
        self._in_template = True
        if name in self._templates:
            self.error(offset, f"the template {name} is already defined")
        self._templates[name] = Test()  # known even if its body has an error
        test = self._templates[name] = self._chain(0)
        return test

    def _enclosed(self, depth: int) -> Test:
        self.expect("(", ())
        test = self._chain(depth)
        self.expect(")", AFTER_SET)
        return test

    def _chain(self, depth: int) -> Test:
        steps: list[Step] = []
        while True:
            start = self.at
            step = self._steps(steps, depth)
            step.position |= self._looks
            if self.sees("AND"):
                raise Unreadable(self.at, "AND does not join tests: write LINK 0, or join the sets with +")
            if not self.skip("LINK"):
                break
            if step.position & _NONE:
                self.error(start, "a NONE test cannot have a LINK; did you mean NOT or NEGATE?")
        test = self._share(steps.pop(), None)
        while steps:
            test = self._share(steps.pop(), self.branched(test))
        return test

    def _new_step(self, steps: list[Step], depth: int) -> Step:
        if depth + len(steps) >= MAX_TEST_DEPTH:
            raise Unreadable(self.at, f"a test has more than {MAX_TEST_DEPTH} levels of LINK and parentheses")
        step = Step(self.at)
        steps.append(step)
        return step

    def _steps(self, steps: list[Step], depth: int) -> Step:
        """Read up to the next LINK, and return the last step. `[a, b]` is short for `1 a LINK 1 b`."""
        step = self._new_step(steps, depth)
        if self.peek() in "NnAa":
            for word, flag in PREFIXES.items():
                if self.skip(word):
                    step.position |= int(flag)
        if self.peek() == "(":
            if "no-inline-templates" in self.options and not self._in_template:
                self.error(self.at, "the option no-inline-templates forbids a test in parentheses here")
            alternatives = [self._enclosed(depth + len(steps))]
            while self.skip("OR"):
                alternatives.append(self._enclosed(depth + len(steps)))
            step.alternatives = tuple(alternatives)
        elif self.skip("["):
            while True:
                step.offset = 1
                step.target = self.set_expression(False)
                if not self.skip(","):
                    break
                step = self._new_step(steps, depth)
            self.expect("]", ())
        else:
            self._simple(step)
        return step

    def _sees_call(self) -> bool:
        return self.peek() == "T" and self.text[self.at + 1] == ":"

    def _simple(self, step: Step) -> None:
        if not self._sees_call():
            self._position(step)
            if self._sees_call():
                step.position |= _OVERRIDE
        start = self.at
        if self._sees_call():
            step.call = self.take(self.word_end(start, ")", True))
            self._call_places[self.source, start] = step.call[2:]
            self.note(Kind.TEMPLATE_USE, start + 2, self.end, None)
        else:
            step.target = self.set_expression(False)
        start = self.at
        careful = self.set_expression(False) if self.skip("CBARRIER") else None
        barrier = self.set_expression(False) if self.skip("BARRIER") else None
        if step.position & _HAS_BARRIERS:
            step.careful_barrier = careful
            step.barrier = barrier
        elif self.at > start:
            self.warn(start, "this barrier has no effect, since the test does not scan")

    def _position(self, step: Step) -> None:
        start = self.at
        text = "" if self.peek() == ")" else self.take(self.word_end(start, "(", True))
        if not text:
            raise self.unexpected("a position", ())
        try:
            spec = parse_position(text, step.position, "self-no-barrier" in self.options)
        except GrammarError as error:
            is_set = self.lookup(text.rstrip(")")) is not None
            raise Unreadable(start, position_fault(text, str(error), is_set)) from None
        if self.peek() in "-*@0123456789" and text.isalpha():
            self._suspect_prefix(text, start)
        if self.peek() in "CN*":
            self._suspect_stray(text)
        step.position, step.offset, step.subreading, step.jump, step.branches, relation = spec
        if step.position & _DEPENDENCIES:
            self.model.uses_dependencies = True
        if step.position & _RELATION:
            self.model.uses_relations = True
            step.relation = self.written_tag(relation, self.end - len(relation), True)

    def _suspect_prefix(self, text: str, start: int) -> None:
        """The letters of a misspelt NOT can form a position. The real one is then taken for a set."""
        from fomacg_py.grammar.syntax.advice import suggest

        following = self.text[self.at : self.word_end(self.at, ")", False)]
        if self.lookup(following) is None and (hint := suggest(text, PREFIXES)):
            raise Unreadable(start, f"two positions follow each other{hint}")

    def _suspect_stray(self, position: str) -> None:
        """A word that belongs to the position would otherwise be taken for an unknown set."""
        word = self.text[self.at : self.word_end(self.at, ")", False)]
        if word not in _STRAYS or self.lookup(word) is not None or word in self.names.unreadable:
            return
        if word in PREFIXES:
            raise Unreadable(self.at, f"{word} goes before the position: write {word} {position}")
        following = self.text[self.at + len(word) :].split(None, 1)[0].partition(")")[0]
        if following.startswith("(") or self.lookup(following) is not None:
            raise Unreadable(self.at, f"a position has no spaces in it: write {position}{word}")

    def _share(self, step: Step, link: Test | None) -> Test:
        position = _position(step.position)
        key = (
            position,
            step.offset,
            step.subreading,
            step.jump,
            step.target,
            step.barrier,
            step.careful_barrier,
            None,  # a template is found later, by its name
            step.alternatives,
            link,
        )
        rest = step.relation, step.call, step.branches
        test = self._tests.get(key + rest)
        if test is None or test.position is not position:  # vislcg_compat may have changed it
            test = self._tests[key + rest] = Test(*key)
            test.line = self.line_at(step.start)
            test.relation = step.relation
            if step.call:
                self._calls[test] = step.call[2:]
            elif step.branches:
                self._branching[test] = None
        self.note(_TEST, step.start, self.end, test)
        return test

    def branched(self, test: Test) -> Test:
        """Expand the position f: `(Nf set)` is `(NC set-without-numbers) OR (N set)`.

        That holds for a rule's tests and for links. In an alternative or at a template's start, f is void.
        """
        if test not in self._branching:
            return test
        either = self._branching[test]
        if either is None:
            careful = replace(test, position=test.position | Position.CAREFUL)
            self._careful.append((careful, (self.source, self.set_start)))
            either = self._branching[test] = Test(alternatives=(careful, test), line=test.line)
        return either

    def finish_tests(self) -> None:
        # These sets come last, so that they never take the place of one that is written.
        for test, (source, offset) in self._careful:
            if source is not self.source:
                self.enter(source, 0)
            self.set_start = offset
            try:
                if test.target is not None and test.target is not self.faulty_set:
                    test.target = self.made(self.table().without_numbers(test.target))
            except GrammarError as error:
                self.error(offset, str(error))
        for place, name in self._call_places.items():
            if name not in self._templates and not self.report.is_full():
                from fomacg_py.grammar.syntax.advice import suggest

                self.report.error(
                    place, f"the template {name} is not defined{suggest(name, self._templates)}"
                )
        for test, name in self._calls.items():
            test.template = self._templates.get(name)
