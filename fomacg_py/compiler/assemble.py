"""Runs the stages of the compiler and packs what they make."""

from __future__ import annotations

from bisect import bisect_left
from dataclasses import replace

from fomacg_py.base.errors import LimitError
from fomacg_py.compiler import circuit as c
from fomacg_py.compiler import traits as t
from fomacg_py.compiler.rules import Rules
from fomacg_py.compiler.sets import Sets
from fomacg_py.compiler.tables import Tables
from fomacg_py.grammar import collector_paused
from fomacg_py.grammar.model import Action, GrammarModel, Tag, TagFlag
from fomacg_py.image import layout
from fomacg_py.image.file import pack
from fomacg_py.image.stored_model import dump_model

_AHEAD, _BACK, _ATTACH = map(t.position_flags, ("SPAN_RIGHT SPAN_BOTH", "SPAN_LEFT SPAN_BOTH", "ATTACH"))
_META, _VARIABLE = map(t.tag_flags, ("META", "VARIABLE LOCAL_VARIABLE"))
_MOVES_TEXT = {Action.ADDCOHORT_AFTER, Action.ADDCOHORT_BEFORE, Action.MERGECOHORTS}
_DELETING = {Action.SELECT, Action.REMOVE, Action.IFF}


def compile_model(model: GrammarModel) -> bytes:
    try:
        with collector_paused():
            return _assemble(model)
    except RecursionError:
        name = model.files[0] if model.files else "<grammar>"
        raise LimitError(f"{name}: the sets are nested too deeply to compile") from None


def _assemble(model: GrammarModel) -> bytes:
    tables, traits = Tables(), t.Traits(model.mapping_prefix)
    circuit = c.Circuit(traits)
    circuit.probe(c.Plane.SEEN, c.ANY)
    sets = Sets(tables, traits, circuit)
    rules = Rules(model, tables, traits, circuit, sets)
    numbers = [rule.number for rule in model.rules]
    if any(rule.action is Action.JUMP for rule in rules.rules):
        for name, number in model.anchors.items():
            tables.add("anchors", sets.tag(Tag(name)), bisect_left(numbers, number))
    for name, tag_set in model.static_sets.items():
        tables.add("static_sets", *tables.string(name), sets.matched(tag_set, captures=True, unifying=True))
    text_delimiters = [] if model.text_delimiters is None else list(t.tags_of(model.text_delimiters))
    for delimiters in filter(None, (model.delimiters, model.soft_delimiters)):
        circuit.probe(c.Plane.SEEN, circuit.upper(delimiters))
    settings = (
        sets.matched(model.delimiters),
        sets.matched(model.soft_delimiters),
        *sets.tag_list(map(_as_search, text_delimiters)),
        *sets.tag_list(model.reopen_mappings),
        *sets.tag_list(tag for pair in model.parentheses for tag in pair),
        *tables.string(model.mapping_prefix),
        *tables.string(model.arguments),
        *tables.string(model.override_arguments),
    )
    bits, node_rows = circuit.write(tables)
    slot_words, reach = rules.write(bits)
    programs = sets.write(bits, node_rows)
    sizes = (slot_words, bits.class_words, bits.seen_words, bits.all_words, bits.first_words, reach)
    atoms = (node_rows[atom] for atom in (c.ANY, c.BASEFORM, c.TEXTUAL, c.SUBREADING, c.MAPPED))
    tables.add("facts", _grammar_traits(model, rules), *sizes, len(model.rules), *atoms, *settings)
    return pack({"model": dump_model(model), **programs, **tables.parts()})


def _as_search(tag: Tag) -> Tag:
    """A text delimiter is a pattern that may match anywhere in a line."""
    return replace(tag, flags=tag.flags & TagFlag.ICASE | TagFlag.REGEX, pattern=tag.text)


def _grammar_traits(model: GrammarModel, rules: Rules) -> int:
    positions = flags = 0
    for step in rules.steps:
        positions |= int(step.position)
    for tag in model.tags:
        flags |= int(tag.flags)
    actions = {rule.action for rule in rules.rules}
    variables = flags & _VARIABLE or actions & {Action.SETVARIABLE, Action.REMVARIABLE}
    reaches_out = positions & _ATTACH or actions & {Action.MERGECOHORTS, Action.WITH}
    found = {
        layout.SUBREADINGS_LTR: model.subreadings_left_to_right,
        layout.ORDERED: model.ordered,
        layout.LOOKS_AHEAD: positions & _AHEAD or variables,
        layout.LOOKS_BACK: positions & _BACK,
        layout.CHANGES_OTHER_WINDOWS: positions & (_AHEAD | _BACK) and reaches_out,
        layout.NEEDS_TEXT: flags & _META or actions & _MOVES_TEXT,
        layout.USES_VARIABLES: variables,
        layout.REORDERS_TESTS: rules.reorders,
        layout.USES_BAGS: positions & t.position_flags("BAG"),
        layout.REWRITES: actions - _DELETING,
    }
    return sum(trait for trait, holds in found.items() if holds)
