"""Add the forms of a paradigm model to a lexicon."""

from __future__ import annotations

import unicodedata

from fomacg_py.analyzer.lexicon import Lexicon
from fomacg_py.analyzer.symbols import INCONDITIONAL, STANDARD, spell
from fomacg_py.paradigms import Model

_ANCHOR = 3  # where this many first letters agree, the form has no prefix


def _shared(form: str, lemma: str) -> int:
    length = min(len(form), len(lemma))
    while form[:length] != lemma[:length]:
        length -= 1
    return length


def align(form: str, lemma: str) -> tuple[int, int]:
    """Where the form holds the start of the lemma, and how much of it.

    Pairing `ge` of `gemacht` with `ma` would be right too. But every lemma would then be a live path
    after `ge`, and its ending could not be shared.
    """
    shared = _shared(form, lemma)
    if shared < _ANCHOR:
        for size in (_ANCHOR, 2, 1):
            if (at := form.find(lemma[:size], 1)) > 0:
                length = _shared(form[at:], lemma)
                return (at, length) if length > shared else (0, shared)
    return 0, shared


def _is_letter(character: str) -> bool:
    return unicodedata.category(character)[0] in "LM"


def _is_punctuation(form: str) -> bool:
    """Such a form is a token even where a letter follows it. Its lemma has no say: that may be just `_`."""
    return not form[:1].isalnum() and not any(each.isalnum() or _is_letter(each) for each in form)


def add_model(lexicon: Lexicon, model: Model) -> None:
    nfa = lexicon.nfa
    endings: dict[tuple[str, str, tuple[str, ...], int], int] = {}
    stems: dict[tuple[int, str], int] = {}
    characters: set[str] = set()
    current = None
    for lemma, form, tags in model.entries():
        if lemma != current:
            current = lemma
            stems.clear()
        section = INCONDITIONAL if _is_punctuation(form) else STANDARD
        start, length = align(form, lemma)
        stem, rest = form[: start + length], form[start + length :]
        key = start, stem
        source = stems.get(key)
        if source is None:
            characters.update(stem)
            source = stems[key] = nfa.path(lexicon.words, spell(stem), (0,) * start + spell(lemma[:length]))
        ending = rest, lemma[length:], tags, section
        target = endings.get(ending)
        if target is None:
            characters.update(rest)
            target = endings[ending] = nfa.state()
            analysis = spell(lemma[length:]) + tuple(symbol for tag in tags for symbol in lexicon.tag(tag))
            nfa.path(target, spell(rest), analysis, lexicon.final(section))
        nfa.link(source, target)
    lexicon.add_letters(filter(_is_letter, characters))
