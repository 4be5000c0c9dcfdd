"""Add an Apertium monolingual dictionary, or the .acx file that goes with one, to a lexicon."""

from __future__ import annotations

import io
from collections.abc import Iterable
from difflib import get_close_matches
from typing import TYPE_CHECKING

from lxml import etree

from fomacg_py.analyzer._machines import Machine, Nfa
from fomacg_py.analyzer.entries import Entries, Piece
from fomacg_py.analyzer.expressions import compile_expression
from fomacg_py.analyzer.lexicon import Lexicon, read_weight
from fomacg_py.analyzer.symbols import (
    ANALYSIS,
    BOTH,
    GENERATES,
    GENERATION,
    SECTION_TYPES,
    STANDARD,
    Symbols,
    spell,
)
from fomacg_py.analyzer.xml_files import XML_SAFETY, as_utf8, syntax_error
from fomacg_py.base.errors import InputError, LimitError

if TYPE_CHECKING:
    from fomacg_py.analyzer.building import Choices

Element = etree._Element

MAX_PARDEF_STATES = 4_000_000  # of all the pardefs together: nesting can double them at each level

_DIRECTIONS = {"": BOTH, "LR": ANALYSIS, "RL": GENERATION}
_SIGNS = {"b": spell(" "), "j": spell("+"), "a": spell("~"), "m": ()}
_OUTLINE = ("dictionary", "alphabet", "sdefs", "sdef", "pardefs", "pardef", "section", "e")
_ACX_OUTLINE = ("analysis-chars", "char")


def add_dix(lexicon: Lexicon, data: bytes, name: str, choices: Choices) -> None:
    reader = _Reader(lexicon, choices)
    events = etree.iterparse(
        io.BytesIO(as_utf8(data, name, choices.encoding)),
        events=("start", "end"),
        tag=_OUTLINE + _ACX_OUTLINE,
        **XML_SAFETY,
    )
    try:
        for event, element in events:
            if event == "end":
                reader.end(element)
            elif element.tag != "e":
                reader.start(element)
    except etree.XMLSyntaxError as error:
        raise syntax_error(error, name) from None
    except (InputError, LimitError) as error:
        raise type(error)(f"{name}:{reader.line}: {error}") from None
    if not reader.is_dictionary:
        raise InputError(f"{name}:1: this XML is not an Apertium dictionary: it has no <dictionary>")


class _Reader:
    def __init__(self, lexicon: Lexicon, choices: Choices) -> None:
        self.lexicon, self.choices = lexicon, choices
        self.is_dictionary = False
        self.tags: dict[str, Symbols] = {}
        self.pardefs: dict[str, Machine] = {}
        self.expressions: dict[str, Machine] = {}
        self.patterns: set[Machine] = set()  # the expressions, and the pardefs that use one
        self.pardef_states = 0
        self.element: Element | None = None
        self.section_entries = Entries(lexicon.nfa)
        # Where entries go now: into a pardef, or into a section.
        self.entries: Entries | None = None
        self.pardef: str | None = None
        self.final = 0
        self.pattern_root: int | None = None
        self.has_patterns = False

    @property
    def line(self) -> int:
        return 1 if self.element is None else self.element.sourceline or 1  # type: ignore[return-value]

    def attribute(self, element: Element, name: str) -> str:
        if not (value := element.get(name)):
            self.element = element
            raise InputError(f"<{element.tag}> needs the attribute {name}")
        return value

    def misplaced(self, element: Element) -> InputError:
        parent = element.getparent()
        if not isinstance(element.tag, str):
            return InputError(f"the entity {element.text} is not expanded; write its text in place")
        self.element = element
        if element.tag in ("prm", "sa"):
            return InputError(f"<{element.tag}> is not supported: convert this metadix to a .dix first")
        where = "at the top" if parent is None else f"in <{parent.tag}>"
        return InputError(f"<{element.tag}> is not allowed {where}")

    def start(self, element: Element) -> None:
        self.element = element
        if element.tag in ("dictionary", "analysis-chars"):
            self.is_dictionary = True
            if element.get("type") in ("separable", "sequential"):
                raise InputError("dictionaries for apertium-separable are not supported")
        elif self.entries is not None:
            raise self.misplaced(element)
        elif element.tag == "pardef":
            self.pardef = self.attribute(element, "n")
            nfa = Nfa(self.lexicon.pairs)
            self.entries, self.final = Entries(nfa), nfa.state(STANDARD | GENERATES)
            earlier = self.pardefs.get(self.pardef)
            self.has_patterns = earlier in self.patterns
            if earlier is not None:  # a second pardef of a name adds to the first
                self.entries.add(0, BOTH, [earlier], self.final)
        elif element.tag == "section":
            kind = self.attribute(element, "type")
            if kind not in SECTION_TYPES:
                raise InputError(f"the section type {kind!r} is none of {', '.join(SECTION_TYPES)}")
            self.entries, self.final = self.section_entries, self.lexicon.final(SECTION_TYPES[kind])
            self.pattern_root = None

    def end(self, element: Element) -> None:
        self.element = element
        if element.tag == "e":
            self.add_entry(element)
            # Dropping what is read keeps a large dictionary out of memory.
            element.clear()
            previous = element.getprevious()
            if previous is not None and previous.tag == "e" and (parent := element.getparent()) is not None:
                parent.remove(previous)
            return
        if element.tag == "char":
            self.add_equivalents(element)
            return
        for child in element:
            if child.tag not in (("char",) if element.tag == "analysis-chars" else _OUTLINE):
                raise self.misplaced(child)
        if element.tag == "alphabet":
            self.lexicon.alphabet.update("".join((element.text or "").split()))
        elif element.tag == "sdef":
            name = self.attribute(element, "n")
            self.tags[name] = self.lexicon.tag(name)
        elif element.tag in ("pardef", "section"):
            if self.entries is not None and self.pardef is not None:
                self.add_pardef(self.pardef, self.entries.nfa)
            self.entries = self.pardef = None

    def add_equivalents(self, element: Element) -> None:
        equivalents = self.lexicon.equivalents.setdefault(self.character(element), set())
        for child in element:
            if child.tag != "equiv-char":
                raise self.misplaced(child)
            equivalents.add(self.character(child))

    def character(self, element: Element) -> str:
        value = self.attribute(element, "value")
        if len(value) > 1:
            self.element = element
            raise InputError(f"the value of <{element.tag}> is one character, not {value!a}")
        return value

    def add_pardef(self, name: str, nfa: Nfa) -> None:
        machine = self.pardefs[name] = nfa.minimal(MAX_PARDEF_STATES)
        if self.has_patterns:
            self.patterns.add(machine)
        self.pardef_states += machine.states
        if self.pardef_states > MAX_PARDEF_STATES:
            raise LimitError(f"the pardefs expand past the limit of {MAX_PARDEF_STATES:,} states")

    def directions(self, entry: Element) -> int:
        restriction = entry.get("r", "")
        if restriction not in _DIRECTIONS:
            raise InputError(f'r="{restriction}" is neither LR nor RL')
        if entry.get("i") == "yes" or _is_for_others(entry, "alt", self.choices.alt):
            return 0
        if self.choices.variant and _is_for_others(entry, "v", self.choices.variant):
            return 0
        directions = _DIRECTIONS[restriction]
        if _is_for_others(entry, "vl", self.choices.var_left):
            directions &= ~GENERATION
        if _is_for_others(entry, "vr", self.choices.var_right):
            directions &= ~ANALYSIS
        return directions

    def add_entry(self, entry: Element) -> None:
        if self.entries is None:
            raise self.misplaced(entry)
        directions = self.directions(entry)
        if not directions or not len(entry) and not (entry.text or "").strip():
            return
        pieces = [self.piece(child) for child in self.children(entry)]
        if (weight := entry.get("w")) is not None:
            pieces = self.weighed(pieces, read_weight(weight))
        has_patterns = any(piece in self.patterns for piece in pieces if isinstance(piece, Machine))
        root = 0
        if self.pardef is not None:
            self.has_patterns |= has_patterns
        elif has_patterns:
            root = self.pattern_root = self.pattern_root or self.lexicon.nfa.branch()
        else:
            root = self.lexicon.words
        if self.pardef is None and directions & ANALYSIS:
            first = next((piece for piece in pieces if isinstance(piece, Machine) or piece[0]), None)
            if first is None or (isinstance(first, tuple) and first[0][0] == ord(" ")):
                raise InputError("the form of this entry is empty or starts with a space, so no text has it")
        self.entries.add(root, directions, pieces, self.final)

    def weighed(self, pieces: list[Piece], weight: float) -> list[Piece]:
        """As in lt-comp, each <p> or <i> that holds anything takes the entry's weight."""
        heavier: list[Piece] = []
        for piece in pieces:
            heavier.append(piece)
            if weight and isinstance(piece, tuple) and any(piece):
                heavier.append(((), self.lexicon.weight(weight)))
        return heavier

    def children(self, element: Element) -> list[Element]:
        """The elements in one that holds no text."""
        children = list(element)
        for text in (element.text, *[child.tail for child in children]):
            if text and not text.isspace():
                raise InputError(
                    f"the text {text.strip()[:40]!r} in <{element.tag}> is in no <l>, <r> or <i>"
                )
        return children

    def piece(self, element: Element) -> Piece:
        kind = element.tag
        if kind == "i":
            both = self.string(element)
            return both, both
        if kind == "par":
            return self.reference(element)
        if kind == "p":
            sides = self.children(element)
            if len(sides) != 2 or sides[0].tag != "l" or sides[1].tag != "r":
                raise InputError("<p> holds one <l> and then one <r>")
            return self.string(sides[0]), self.string(sides[1])
        if kind == "ig":
            both = self.string(element)
            return both, (ord("#"), *both)
        if kind != "re" or len(element):
            raise self.misplaced(element[0] if kind == "re" else element)
        text = element.text or ""
        if text not in self.expressions:
            self.expressions[text] = compile_expression(text, self.lexicon.pairs)
            self.patterns.add(self.expressions[text])
        return self.expressions[text]

    def reference(self, element: Element) -> Machine:
        name = self.attribute(element, "n")
        if name == self.pardef:
            raise InputError(f"the pardef {name!r} refers to itself")
        if name not in self.pardefs:
            advice = (
                _suggestion(name, self.pardefs) or "; a pardef comes before its use, so none forms a cycle"
            )
            raise InputError(f"the pardef {name!r} is not defined above{advice}")
        return self.pardefs[name]

    def string(self, element: Element) -> Symbols:
        result = spell(element.text or "")
        for child in element:
            if child.tag == "g":
                result += (ord("#"), *self.string(child))
            elif len(child) or (child.text and isinstance(child.tag, str)):
                raise InputError(f"<{child.tag}> is not allowed to hold anything")
            elif child.tag == "s":
                name = self.attribute(child, "n")
                if name not in self.tags:
                    raise InputError(f"the tag {name!r} has no <sdef>{_suggestion(name, self.tags)}")
                result += self.tags[name]
            elif child.tag in _SIGNS:
                result += _SIGNS[child.tag]
            else:
                raise self.misplaced(child)
            if child.tail:
                result += spell(child.tail)
        return result


def _is_for_others(entry: Element, attribute: str, chosen: str | None) -> bool:
    """Whether the entry lists values for this attribute, and the chosen one is not among them."""
    listed = entry.get(attribute)
    return bool(listed and chosen not in listed.split())


def _suggestion(name: str, known: Iterable[str]) -> str:
    return "".join(f"; did you mean {close!r}?" for close in get_close_matches(name, list(known), 1, 0.8))
