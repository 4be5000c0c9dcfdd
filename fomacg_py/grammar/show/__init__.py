"""Write a model, or a part of one, as CG source."""

from __future__ import annotations

from collections.abc import Iterable

from fomacg_py.grammar.model import GrammarModel, Rule, TagSet, Test
from fomacg_py.grammar.outline import Kind
from fomacg_py.grammar.show.rules import RuleWriter
from fomacg_py.grammar.show.sets import SetWriter, one_line, show_set, show_tag

__all__ = ["as_written", "one_line", "show_grammar", "show_rule", "show_set", "show_tag", "show_test"]


def show_test(test: Test) -> str:
    """A test in its parentheses, for reading. Templates get numbers, since they have no names."""
    return f"({RuleWriter(defining=False).chain(test)})"


def as_written(rule: Rule, part: TagSet | Test, within: Test | None = None) -> str:
    """A set or test of a rule in the author's words, on one line. A test has its LINKs and parentheses.

    Where those words are not known, as in a binary grammar, it is made up from the model.
    """
    phrases = rule.span.parts if rule.span else ()
    # A rule may have equal sets under two names, so the test that a set is `within` settles which is meant.
    start = next((phrase.start for phrase in phrases if within and phrase.meaning is within), 0)
    for phrase in phrases:
        if phrase.meaning is part and phrase.start >= start:
            return f"({one_line(phrase.text)})" if phrase.kind is Kind.TEST else one_line(phrase.text)
    return show_test(part) if isinstance(part, Test) else SetWriter(defining=False).expression(part)


def show_rule(rule: Rule) -> str:
    """A rule, for reading. `show_grammar` gives one together with the definitions that it needs."""
    return RuleWriter(defining=False).rule(rule)


def show_grammar(model: GrammarModel, rules: Iterable[Rule] | None = None) -> str:
    """Source that means what the model means, or what it would with only `rules`, which are top-level."""
    writer = RuleWriter(defining=True)
    writer.reserve_names(model)
    body = list(writer.sections(model, model.rules if rules is None else list(rules)))
    templates = list(writer.template_definitions())
    head = list(writer.declarations(model))
    writer.define_referenced()
    return "\n".join([*head, *writer.definitions, *templates, *body]) + "\n"
