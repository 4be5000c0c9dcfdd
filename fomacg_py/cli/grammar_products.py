"""What `fomacg run` can make of the grammar itself: an image, source, and lists of its sets and tags."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from fomacg_py.api.grammar import Grammar
from fomacg_py.api.loading import grammar_of, load_grammar, read_model
from fomacg_py.base.files import read_bytes, write_atomic
from fomacg_py.cli.comp import refuse_to_replace
from fomacg_py.grammar.model import GrammarModel, Rule
from fomacg_py.image.file import is_image
from fomacg_py.runner.compiled import model_of


def write_products(command: dict[str, Any], warn: Callable[[str], None]) -> Grammar:
    """Nothing is written unless the grammar compiles."""
    path = command["grammar"]
    for product in ("grammar_bin", "grammar_out"):
        if product in command:
            refuse_to_replace(path, command[product])
    model = _model(command, warn)
    for option, is_wanted in (("names", True), ("not_names", False)):
        if option in command:
            # A copy forgets its source, which the image would otherwise carry with all the rules.
            model = replace(model, rules=_named(model.rules, command[option], is_wanted))
    grammar = grammar_of(model, path, warn)
    if "unused_sets" in command:
        print("\n".join(["Unused sets:", *_unused_sets(model), "End of unused sets."]))
    if "tags" in command:
        from fomacg_py.grammar.show import show_tag

        print("\n".join(sorted({show_tag(tag) for tag in model.tags})))
    if "grammar_out" in command:
        from fomacg_py.grammar.show import show_grammar

        write_atomic(command["grammar_out"], show_grammar(model))
    if "grammar_bin" in command:
        grammar.save(command["grammar_bin"])
    return grammar


def _model(command: dict[str, Any], warn: Callable[[str], None]) -> GrammarModel:
    path, prefix = command["grammar"], command.get("prefix")
    content = read_bytes(path)
    if is_image(content):
        return model_of(load_grammar(path, mapping_prefix=prefix, warn=warn))
    return read_model(content, path, (command.get("encoding"), "vislcg_compat" in command, prefix))


def _named(rules: Iterable[Rule], pattern: str, is_wanted: bool) -> list[Rule]:
    """Under --nrules and --nrules-v, the other rules are left out of what is written too."""
    from fomacg_py.patterns import PatternSet

    names = PatternSet([(pattern, False)])

    def kept(among: Iterable[Rule]) -> list[Rule]:
        found = [rule for rule in among if bool(names.matching(rule.name)) == is_wanted]
        for rule in found:
            rule.rules = tuple(kept(rule.rules))
        return found

    return kept(rules)


def _unused_sets(model: GrammarModel) -> list[str]:
    """Emacs's cg.el reads lines of this shape."""
    unused = [
        name for name in model.definitions if name not in model.mentioned and not name.startswith("_S_")
    ]
    return [f"Line {model.definitions[name][1]} set {name}" for name in unused]
