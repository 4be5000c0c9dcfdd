"""A rule's machines as the runner has them, one for each test and one for the action, as graphs."""

from __future__ import annotations

import textwrap
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from fomacg_py.compiler.shapes import BLIND, Ask, Move, Row
from fomacg_py.compiler.traits import rule_steps
from fomacg_py.compiler.transducers import transducer, transducer_names
from fomacg_py.grammar.model import ALL_SUBREADINGS, Position, Rule, TagSet, Test
from fomacg_py.grammar.show import show_rule, show_set, show_test
from fomacg_py.image.layout import ACCEPT, REJECT
from fomacg_py.machines.plans import Plan, asked, plan_of
from fomacg_py.machines.rules import is_unsafe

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
_WIDTH = 70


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


def _name(tag_set: TagSet, subreading: int = 0) -> str:
    text = tag_set.name or show_set(tag_set)
    level = "/*" if subreading == ALL_SUBREADINGS else f"/{subreading}" if subreading else ""
    return (text if len(text) <= 40 else text[:39] + "…") + level


def _state(number: int) -> str:
    return "holds" if number == ACCEPT else "fails" if number == REJECT else str(number)


def _moved(plan: Plan, move: Move) -> str:
    return f"{plan.steps[move.step].offset if move.by == 'offset' else move.direction:+}"


class _Tests:
    """A link or an alternative that an automaton calls gets a graph of its own."""

    def __init__(self, tests: tuple[Test, ...], origins: bool) -> None:
        self._origins = origins
        self._queue = [(test, False, False) for test in tests]
        self.graphs = [self._graph(number, *use) for number, use in enumerate(self._queue, 1)]

    def _call(self, test: Test, is_link: bool, in_template: bool) -> str:
        if (test, is_link, in_template) not in self._queue:
            self._queue.append((test, is_link, in_template))
        return f"test {self._queue.index((test, is_link, in_template)) + 1}"

    def _graph(self, number: int, test: Test, is_link: bool, in_template: bool) -> Graph:
        plan = plan_of(test, is_link=is_link, in_template=in_template)
        graph = Graph(f"test {number}: {show_test(test)}", _state(plan.start), [_state(ACCEPT)])
        for state, row in enumerate(plan.rows):
            no, yes = self._answers(plan, row, in_template)
            arcs = [(row.yes, yes), (row.no, no)] if no else [(row.yes, yes)]
            if row.move:
                arcs += [
                    (row.outside, "edge"),
                    *[(row.origin, "origin")] * (self._origins and row.origin != BLIND),
                ]
                arcs = [(target, f"{_moved(plan, row.move)}: {label}") for target, label in arcs]
            graph.arcs += [Arc(_state(state), _state(target), label) for target, label in arcs]
        return graph

    def _answers(self, plan: Plan, row: Row, in_template: bool) -> tuple[str, str]:
        ask, at, role = row.question
        step = plan.steps[at]
        if ask in (Ask.BIT, Ask.BARE_BIT):
            plane, tag_set, subreading = asked(step, role)
            no, yes = (text.format(_name(tag_set, subreading)) for text in _ANSWERS[plane])
            return no, yes
        if ask is Ask.SEEK:
            return f"no cohort @{step.offset}", f"go to @{step.offset}"
        if ask is Ask.BAG and step.target:
            return f"no {_name(step.target)} in the bag", f"{_name(step.target)} in the bag"
        if ask is Ask.TEMPLATE:
            called = self._call(step.template or step.alternatives[int(role)], False, True)
            called += f", with the link {self._call(step.link, True, in_template)}," if step.link else ""
        elif ask is Ask.CALL and step.link:
            called = self._call(step.link, True, in_template)
        else:
            return _OTHER_ANSWERS.get(ask, ("", "a cohort"))
        return f"{called} fails", f"{called} holds"


def _action(rule: Rule, name: str, when: str) -> Graph:
    machine, target = transducer(name), _name(rule.target, rule.subreading)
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


def rule_graphs(rule: Rule, options: Mapping[str, Any]) -> list[Graph]:
    names, unsafe = transducer_names(rule.action), is_unsafe(rule, options)
    # Without O there is no origin to meet, and its arcs would only be in the way.
    origins = options["no_pass_origin"] or any(
        Position.NO_PASS_ORIGIN in s.position for s in rule_steps(rule)
    )
    graphs = [*_Tests(rule.tests + rule.merge_tests, origins).graphs, _action(rule, names[unsafe], "hold")]
    if names[2] != names[0]:
        graphs.append(_action(rule, names[2 + unsafe], "fail"))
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
        f"  label={_title(f'line {rule.line}: {show_rule(rule)}')}; labelloc=t; rankdir=LR;",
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
