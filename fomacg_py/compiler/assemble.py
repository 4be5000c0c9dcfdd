"""Runs the stages of the compiler and packs what they make."""

from __future__ import annotations

from bisect import bisect_left

from fomacg_py.base.errors import LimitError
from fomacg_py.base.records import replace
from fomacg_py.compiler import circuit as c
from fomacg_py.compiler import positions as p
from fomacg_py.compiler import traits as t
from fomacg_py.compiler.rules import Rules
from fomacg_py.compiler.sets import Sets
from fomacg_py.compiler.tables import Tables
from fomacg_py.compiler.wiring import Wiring
from fomacg_py.grammar import collector_paused
from fomacg_py.grammar.actions import Action, Trait
from fomacg_py.grammar.model import GrammarModel, RuleFlag, Tag, TagFlag
from fomacg_py.image import layout
from fomacg_py.image.file import pack
from fomacg_py.image.stored_model import dump_model


def compile_model(model: GrammarModel) -> bytes:
    try:
        with collector_paused():
            return _assemble(model)
    except RecursionError:
        name = model.files[0] if model.files else "<grammar>"
        raise LimitError(f"{name}: the sets are nested too deeply to compile") from None


def _assemble(model: GrammarModel) -> bytes:
    tables = Tables()
    traits = t.Traits(model.mapping_prefix, knows_order=True)
    circuit = c.Circuit(traits)
    circuit.probe(c.SEEN, c.ANY)
    sets = Sets(tables, traits, circuit)
    rules = Rules(model, tables, traits, circuit, sets)
    if any(rule.action is Action.JUMP for rule in rules.rules):
        numbers = [rule.number for rule in model.rules]
        for name, number in model.anchors.items():
            tables.add("anchors", [sets.tag(Tag(name)), bisect_left(numbers, number)])
    for name, tag_set in model.static_sets.items():
        tables.add("static_sets", [*tables.string(name), sets.matched(tag_set, captures=True, unifying=True)])
    settings = _settings(model, tables, circuit, sets)

    wiring = Wiring(circuit, tables)
    slot_bits, reach = rules.prefilter.write(tables, wiring)
    rules.write(wiring)
    programs = sets.write(wiring)
    facts = [_grammar_traits(model, rules), len(model.rules), reach]
    facts += [wiring.class_bits, wiring.seen_bits, wiring.every_bits, wiring.first_bits, wiring.profile_bits]
    facts += [wiring.circuit_bits, wiring.gate_bits, slot_bits, 2 * slot_bits // 64]
    facts += [wiring.row_of[atom] for atom in (c.ANY, c.BASEFORM, c.TEXTUAL, c.SUBREADING, c.MAPPED)]
    tables.add("facts", facts + settings)
    return pack({"model": dump_model(model), **programs, **tables.parts()})


def _settings(model: GrammarModel, tables: Tables, circuit: c.Circuit, sets: Sets) -> list[int]:
    """The columns of `facts` from `delimiters` on."""
    for delimiters in filter(None, (model.delimiters, model.soft_delimiters)):
        circuit.probe(c.SEEN, circuit.upper(delimiters))
    text_delimiters = [] if model.text_delimiters is None else list(t.tags_of(model.text_delimiters))
    return [
        sets.matched(model.delimiters),
        sets.matched(model.soft_delimiters),
        *sets.tag_list(map(_as_search, text_delimiters)),
        *sets.tag_list(model.reopen_mappings),
        *sets.tag_list(tag for pair in model.parentheses for tag in pair),
        *tables.string(model.mapping_prefix),
        *tables.string(model.arguments),
        *tables.string(model.override_arguments),
    ]


def _as_search(tag: Tag) -> Tag:
    """A text delimiter is a pattern that may match anywhere in a line."""
    return replace(tag, flags=tag.flags & TagFlag.ICASE | TagFlag.REGEX, pattern=tag.text)


def _union(flags: set[int]) -> int:
    union = 0
    for each in flags:
        union |= int(each)
    return union


def _grammar_traits(model: GrammarModel, rules: Rules) -> int:
    positions = _union({step.position for step in rules.steps})
    tags = _union({tag.flags for tag in model.tags})
    flags = _union({rule.flags for rule in rules.rules})
    actions = {rule.action for rule in rules.rules}
    does = _union({action.traits for action in actions})
    variables = tags & t.tag_flags("VARIABLE LOCAL_VARIABLE") or does & Trait.VARIABLES
    reaches_out = positions & p.ATTACH or does & Trait.REACHES_OUT
    structure = model.uses_dependencies or model.uses_relations or positions & p.EDGES
    found = {
        layout.SUBREADINGS_LTR: model.subreadings_left_to_right,
        layout.ORDERED: model.ordered,
        layout.LOOKS_AHEAD: positions & p.SPANS_RIGHT or variables,
        layout.LOOKS_BACK: positions & p.SPANS_LEFT,
        layout.CHANGES_OTHER_WINDOWS: positions & p.SPANS and reaches_out,
        layout.NEEDS_TEXT: tags & TagFlag.META or does & Trait.MOVES_TEXT,
        layout.USES_VARIABLES: variables,
        layout.REORDERS_TESTS: rules.reorders,
        layout.USES_BAGS: positions & p.BAG,
        layout.REWRITES: flags & RuleFlag.UNMAPLAST or any(not a.traits & Trait.DELETES for a in actions),
        layout.READS_DEPENDENCIES: model.uses_dependencies,
        layout.READS_RELATIONS: model.uses_relations,
        layout.USES_STRUCTURE: structure or model.addcohort_attach or does & Trait.DEPENDENCIES,
        layout.ADDCOHORT_ATTACHES: model.addcohort_attach,
    }
    return sum(trait for trait, holds in found.items() if holds)
