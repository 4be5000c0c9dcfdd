"""A rule's machines as the runner has them, one for each test and one for the action, as graphs."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import dropwhile
from typing import Any, NamedTuple

from fomacg_py.compiler.shapes import BLIND, Ask, Move, Row
from fomacg_py.compiler.traits import steps
from fomacg_py.compiler.transducers import transducer, transducer_names
from fomacg_py.grammar.model import ALL_SUBREADINGS, Position, Rule, TagSet, Test
from fomacg_py.grammar.outline import Kind, Outline, Phrase
from fomacg_py.grammar.show import as_written, one_line, show_rule
from fomacg_py.image.layout import ACCEPT, REJECT
from fomacg_py.machines.plans import Plan, asked, plan_of
from fomacg_py.machines.rules import is_unsafe
from fomacg_py.machines.structure import all_tests, changed_structure, edges_followed

_ANSWERS = {  # no, yes
    "any": ("no {}", "{}"),
    "bare": ("no {}", "{} (barrier)"),
    "all": ("not only {}", "only {}"),
    "first": ("first is not {}", "first is {}"),
}
_OTHER_ANSWERS = {
    Ask.PENDING: ("the template's link fails", "the template's link holds"),
    Ask.AT_ORIGIN: ("not at the origin", "at the origin"),
    Ask.JUMP: ("no marked cohort", "go to the marked cohort"),
    Ask.PAREN: ("no enclosure", "go to the parenthesis"),
    Ask.SET_ORIGIN: ("", "set the origin"),
    Ask.CLEAR_ORIGIN: ("", "forget the origin"),
    Ask.FORK: ("", "second cursor here"),
    Ask.SWAP: ("", "swap cursors"),
    Ask.SET_MARK: ("", "mark"),
    Ask.SET_WITH: ("", "choose for WITH"),
}
_OUTPUTS = {"c": "keep", "d": "delete", "r": "rewrite"}
_WIDTH = 70  # of a title
_LONGEST_NAME = 40


class Arc(NamedTuple):
    source: str
    target: str
    label: str


@dataclass
class Graph:
    title: str
    start: str
    finals: list[str] = field(default_factory=list)
    arcs: list[Arc] = field(default_factory=list)
    left_out: str = ""  # for a test that is not drawn: the kind of edge that it follows


class _Words:
    """A rule's tests and sets as its author wrote them. One set may have several names."""

    def __init__(self, rule: Rule, outline: Outline | None) -> None:
        self._rule = rule
        statements = [rule.span] if rule.span else []
        statements += outline.find(Kind.TEMPLATE) if outline else []
        self._phrases = [part for statement in statements for part in statement.parts]

    def _from(self, test: Test | None) -> Iterator[Phrase]:
        """The phrases from that of a test onwards."""
        return dropwhile(lambda phrase: phrase.meaning is not test, self._phrases)

    def of_test(self, test: Test) -> str:
        phrase = next(self._from(test), None)
        return f"({one_line(phrase.text)})" if phrase else as_written(self._rule, test)

    def of_set(self, tag_set: TagSet, subreading: int = 0, step: Test | None = None) -> str:
        in_step = [each for each in self._from(step) if each.meaning is tag_set] if step else []
        text = one_line(in_step[0].text) if in_step else as_written(self._rule, tag_set)
        if len(text) > _LONGEST_NAME:
            text = text[: _LONGEST_NAME - 1] + "…"
        if subreading:
            text += "/*" if subreading == ALL_SUBREADINGS else f"/{subreading}"
        return text


def written_rule(rule: Rule) -> str:
    return one_line(rule.source) if rule.source else show_rule(rule)


def _state(number: int) -> str:
    return {ACCEPT: "holds", REJECT: "fails"}.get(number, str(number))


def _moved(plan: Plan, move: Move) -> str:
    return f"{plan.steps[move.step].offset if move.by == 'offset' else move.direction:+}"


class _Tests:
    """A link or an alternative that an automaton calls gets a graph of its own."""

    def __init__(self, tests: tuple[Test, ...], words: _Words, origins: bool) -> None:
        self._words = words
        self._origins = origins
        self._queue = [(test, False, False) for test in tests]
        self.graphs = [self._graph(number, *use) for number, use in enumerate(self._queue, 1)]

    def _call(self, test: Test, is_link: bool, in_template: bool) -> str:
        if (test, is_link, in_template) not in self._queue:
            self._queue.append((test, is_link, in_template))
        return f"test {self._queue.index((test, is_link, in_template)) + 1}"

    def _graph(self, number: int, test: Test, is_link: bool, in_template: bool) -> Graph:
        title = f"test {number}: {self._words.of_test(test)}"
        if edges := edges_followed(test):
            return Graph(f"{title} is not drawn: drawings leave out {edges}", "0", left_out=edges)
        plan = plan_of(
            test, is_link=is_link, in_template=in_template, apart=lambda link: bool(edges_followed(link))
        )
        graph = Graph(title, _state(plan.start), [_state(ACCEPT)])
        for state, row in enumerate(plan.rows):
            no, yes = self._answers(plan, row, in_template)
            arcs = [(row.yes, yes), (row.no, no)] if no else [(row.yes, yes)]
            if row.move:
                arcs.append((row.outside, "edge"))
                if self._origins and row.origin != BLIND:
                    arcs.append((row.origin, "origin"))
                arcs = [(target, f"{_moved(plan, row.move)}: {label}") for target, label in arcs]
            graph.arcs += [Arc(_state(state), _state(target), label) for target, label in arcs]
        return graph

    def _answers(self, plan: Plan, row: Row, in_template: bool) -> tuple[str, str]:
        ask, at, role = row.question
        step = plan.steps[at]
        if ask in (Ask.BIT, Ask.BARE_BIT):
            plane, tag_set, subreading = asked(step, role)
            no, yes = (text.format(self._words.of_set(tag_set, subreading, step)) for text in _ANSWERS[plane])
            return no, yes
        if ask is Ask.SEEK:
            return f"no cohort @{step.offset}", f"go to @{step.offset}"
        if ask is Ask.BAG and step.target:
            name = self._words.of_set(step.target, step=step)
            return f"no {name} in the bag", f"{name} in the bag"
        if ask is Ask.TEMPLATE:
            called = self._call(step.template or step.alternatives[int(role)], False, True)
            called += f", with the link {self._call(step.link, True, in_template)}," if step.link else ""
        elif ask is Ask.CALL and step.link:
            called = self._call(step.link, True, in_template)
        else:
            return _OTHER_ANSWERS.get(ask, ("", "a cohort"))
        return f"{called} fails", f"{called} holds"


def _action(target: str, name: str, when: str) -> Graph:
    machine = transducer(name)
    inputs = {"h": target, "m": f"not {target}", "t": target}
    del inputs["t" if when == "hold" else "h"]
    graph, order = Graph(f"action on the readings, where the tests {when}", "0"), [machine.initialstate]
    for number, state in enumerate(order):
        for label, arc in sorted(state.all_transitions(), key=lambda pair: pair[0]):
            if label[0] in inputs:
                if arc.targetstate not in order:
                    order.append(arc.targetstate)
                text = f"{inputs[label[0]]} : {_OUTPUTS[label[-1]]}"
                graph.arcs.append(Arc(str(number), str(order.index(arc.targetstate)), text))
        graph.finals += [str(number)] * (state in machine.finalstates)
    return graph


def rule_graphs(rule: Rule, options: Mapping[str, Any], outline: Outline | None) -> list[Graph]:
    words = _Words(rule, outline)
    tests = all_tests(rule)
    # Without O there is no origin to meet, and its arcs would only be in the way.
    origins = options["no_pass_origin"] or any(
        Position.NO_PASS_ORIGIN in step.position for step in steps(tests)
    )
    graphs = _Tests(tests, words, origins).graphs
    if structure := changed_structure(rule):
        title = f"the action, {rule.action.keyword}, is not drawn: drawings leave out {structure}"
        return [*graphs, Graph(title, "0", left_out=structure)]
    names = transducer_names(rule.action)
    unsafe = is_unsafe(rule, options)
    target = words.of_set(rule.target, rule.subreading)
    graphs.append(_action(target, names[unsafe], "hold"))
    if names[2] != names[0]:
        graphs.append(_action(target, names[2 + unsafe], "fail"))
    return graphs


def _quoted(*lines: str) -> str:
    """Graphviz reads backslashes and entities in any label."""
    escapes = {ord("\\"): "\\\\", ord('"'): '\\"', ord("&"): "&amp;"}
    printable = ("".join(c if c.isprintable() else "\ufffd" for c in line) for line in lines)
    return '"' + "\\n".join(line.translate(escapes) for line in printable) + '"'


def _title(text: str) -> str:
    return _quoted(*textwrap.wrap(text, _WIDTH, max_lines=6, placeholder=" …", break_on_hyphens=False))


def _loop_width(graph: Graph) -> int:
    """Roughly, in points."""
    return 6 * max((len(label) for source, target, label in graph.arcs if source == target), default=0)


def to_dot(rule: Rule, graphs: list[Graph]) -> str:
    # Graphviz leaves no room beside a state for the label of its loop.
    widest = max(_loop_width(graph) for graph in graphs)
    lines = [
        "digraph rule {",
        f"  ranksep={max(widest - 48, 36) / 72:.2f};",
        f"  label={_title(f'line {rule.line}: {written_rule(rule)}')}; labelloc=t; rankdir=LR;",
        '  fontname="Helvetica"; node [fontname="Helvetica", fontsize=11, shape=circle];',
        '  edge [fontname="Helvetica", fontsize=11];',
    ]
    # Graphviz stacks clusters from the bottom.
    for number, graph in reversed(list(enumerate(graphs))):
        lines += [
            f"  subgraph cluster{number} {{",
            f"    label={_title(graph.title)}; labeljust=l; color=gray;",
            f"    margin={max(_loop_width(graph) // 2 - 24, 24)};",
        ]
        if graph.left_out:
            lines += [f"    start{number} [shape=point, style=invis];", "  }"]
            continue
        lines += [f"    start{number} [shape=point];", f"    start{number} -> g{number}_{graph.start};"]
        labels: dict[tuple[str, str], list[str]] = {}
        for source, target, label in graph.arcs:
            labels.setdefault((source, target), []).append(label)
        for state in dict.fromkeys([graph.start, *(state for pair in labels for state in pair)]):
            shape = ", shape=doublecircle" if state in graph.finals else ""
            lines.append(f'    g{number}_{state} [label="{state}"{shape}];')
        for (source, target), texts in labels.items():
            lines.append(f"    g{number}_{source} -> g{number}_{target} [label={_quoted(*texts)}];")
        lines.append("  }")
    return "\n".join([*lines, "}\n"])
