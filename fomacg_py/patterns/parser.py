"""Parses ICU's pattern syntax to a tree."""

import re
from functools import cache, lru_cache

from fomacg_py.base.errors import GrammarError
from fomacg_py.patterns._matcher import fold
from fomacg_py.patterns.brackets import CLASS_ESCAPES, parse_set
from fomacg_py.patterns.charsets import LINE_ENDS, complement
from fomacg_py.patterns.properties import class_escape
from fomacg_py.patterns.scanner import Scanner
from fomacg_py.patterns.tree import (
    UNBOUNDED,
    Anchor,
    Atomic,
    Greed,
    Group,
    Look,
    Node,
    OneOf,
    Reference,
    Repeat,
    Text,
    longest,
)

MAX_COUNT = 0xFFFFFF

_DOT = OneOf(complement(LINE_ENDS))
_QUANTIFIERS = {"*": (0, UNBOUNDED), "+": (1, UNBOUNDED), "?": (0, 1), "{": (0, 0)}
_ANCHORS = {
    r"\A": Anchor.START,
    r"\G": Anchor.START,
    r"\z": Anchor.END,
    r"\Z": Anchor.LAST_LINE_END,
    r"\b": Anchor.BOUNDARY,
    r"\B": Anchor.NO_BOUNDARY,
}
_REFERENCES = frozenset("\\" + char for char in "123456789k")
_SYNTAX = {*"[(}.^$", r"\p", r"\P", r"\R", r"\X", *_QUANTIFIERS, *_ANCHORS, *_REFERENCES, *CLASS_ESCAPES}
_GROUP_NAME = re.compile(r"[A-Za-z][A-Za-z0-9]*")

# An extended grapheme cluster, as Unicode's annex 29 defines it. <X> is a Grapheme_Cluster_Break value.
_GRAPHEME = (
    r"(?>\r\n|[<Control>\r\n]|<Prepend>*"
    r"(?:<L>*(?:<V>+|<LV><V>*|<LVT>)<T>*|<L>+|<T>+|<RI><RI>"
    r"|\p{Extended_Pictographic}(?:<Extend>*<ZWJ>\p{Extended_Pictographic})*|[^<Control>\r\n])"
    r"[<Extend><ZWJ><SpacingMark>]*)"
)

# Rare constructs in terms of common ones, by token and by which of the flags d, m and s are on.
_DEFINITIONS = {
    r"\R": r"(?>\r\n|\v)",
    r"\X": re.sub(r"<(\w+)>", r"\\p{GCB=\1}", _GRAPHEME),
    ".d": r"[^\n]",
    ".s": r"(?>\r\n|[\x00-\x{10ffff}])",
    "^m": r"(?:\A|(?<=\v)(?!\z|(?<=\r)\n))",
    "^md": r"(?:\A|(?<=\n))",
    "$d": r"(?=\n?\z)",
    "$m": r"(?=\z|\v)(?!(?<=\r)\n)",
    "$md": r"(?=\z|\n)",
}


@lru_cache(maxsize=16384)
def parse(pattern: str, ignore_case: bool) -> tuple[Group, int]:
    """The tree of a pattern, and its number of capture groups. Raises GrammarError with the bare cause."""
    parser = _Parser(pattern, "i" if ignore_case else "")
    tree = parser.alternatives()
    if parser.token:
        raise parser.fault("unmatched )")
    if parser.highest_reference > parser.groups:
        raise GrammarError(f"a reference to group {parser.highest_reference}, which does not exist")
    return tree, parser.groups


def fault_in(pattern: str) -> str | None:
    try:
        parse(pattern, False)
    except GrammarError as fault:
        return str(fault)
    return None


@cache
def _defined(name: str) -> Node:
    return parse(_DEFINITIONS[name], False)[0]


class _Parser(Scanner):
    def __init__(self, pattern: str, flags: str) -> None:
        super().__init__(pattern, flags)
        self.groups = 0
        self.names: dict[str, int] = {}
        self.highest_reference = 0

    def alternatives(self, number: int = 0) -> Group:
        branches = [self._sequence()]
        while self.accept("|"):
            branches.append(self._sequence())
        return Group(tuple(branches), number)

    def _sequence(self) -> tuple[Node, ...]:
        nodes: list[Node] = []
        run = ""  # literals are kept together, because a run is case-folded as a whole
        self._skip_comments()
        while self.token not in ("", "|", ")"):
            if self.token in _SYNTAX:
                if run:
                    nodes.append(self._text(run))
                    run = ""
                node, repeatable = self._term()
                self._skip_comments()
                if node is not None:
                    nodes.append(self._repeat(node) if repeatable and self.token in _QUANTIFIERS else node)
                continue
            run += chr(self.take_named_character()) if self.token == r"\N" else self.take_literals()
            self._skip_comments()
            if self.token in _QUANTIFIERS:
                if len(run) > 1:
                    nodes.append(self._text(run[:-1]))
                nodes.append(self._repeat(self._text(run[-1])))
                run = ""
        if run:
            nodes.append(self._text(run))
        return tuple(nodes)

    def _text(self, run: str) -> Text:
        return Text(fold(run), True) if "i" in self.flags else Text(run, False)

    def _skip_comments(self) -> None:
        while self.token == "(" and self.pattern.startswith("?#", self.end):
            closer = self.pattern.find(")", self.end)
            if closer < 0:
                raise self.fault("a comment without its )")
            self.end = closer + 1
            self.take()

    def _term(self) -> tuple[Node | None, bool]:
        """Read anything but a literal. Also say whether a quantifier may follow it."""
        token = self.token
        if token in ".^$":
            self.take()
            return self._line_construct(token), True
        if token == "(":
            return self._parenthesis()
        if token == "[":
            return OneOf(parse_set(self)), True
        if token in (r"\p", r"\P"):
            return OneOf(self.take_property()), True
        if token in CLASS_ESCAPES:
            return OneOf(class_escape(self.take()[1])), True
        if token in _REFERENCES:
            return self._reference(), True
        if token in (r"\R", r"\X"):
            return _defined(self.take()), True
        if token in (r"\b", r"\B") and "w" in self.flags:
            raise self.fault("the word boundaries of flag w are not supported")
        if token in _ANCHORS:
            return _ANCHORS[self.take()], False
        raise self.fault("unmatched }" if token == "}" else f"nothing for {token} to repeat")

    def _line_construct(self, token: str) -> Node:
        unix = "d" if "d" in self.flags else ""
        if token == ".":
            return _defined(".s") if "s" in self.flags else _defined(".d") if unix else _DOT
        if "m" in self.flags:
            return _defined(token + "m" + unix)
        if token == "^":
            return Anchor.START
        return _defined("$d") if unix else Anchor.LAST_LINE_END

    def _repeat(self, body: Node) -> Repeat:
        quantifier = self.take()
        least, most = self._interval() if quantifier == "{" else _QUANTIFIERS[quantifier]
        greed = Greed(self.take()) if self.token in ("?", "+") else Greed.GREEDY
        self._skip_comments()
        return Repeat(body, least, most, greed)

    def _interval(self) -> tuple[int, int]:
        least = most = self._count()
        if self.accept(","):
            most = UNBOUNDED if self.token == "}" else self._count()
        if self.token != "}":
            raise self.fault("a malformed {min,max}")
        if most < least:
            raise self.fault("a maximum below the minimum")
        self.take()
        return least, most

    def _count(self) -> int:
        if not "0" <= self.token <= "9":
            raise self.fault("a malformed {min,max}")
        count = 0
        while "0" <= self.token <= "9":
            count = 10 * count + int(self.take())
            if count > MAX_COUNT:
                raise self.fault(f"a count above {MAX_COUNT}")
        return count

    def _reference(self) -> Reference:
        escape = self.take()
        if escape == r"\k":
            if not self.accept("<"):
                raise self.fault(r"missing < after \k")
            name = self.take_until(">")
            if name not in self.names:
                raise GrammarError(f"a reference to group {name!r}, which does not come before it")
            number = self.names[name]
        else:
            number = int(escape[1])
            while number < self.groups and "0" <= self.token <= "9":
                number = 10 * number + int(self.take())
        self.highest_reference = max(self.highest_reference, number)
        return Reference(number, "i" in self.flags)

    def _parenthesis(self) -> tuple[Node | None, bool]:
        self.take()
        if not self.accept("?"):
            self.groups += 1
            return self._body(self.flags, self.groups), True
        if self.accept(">"):
            return Atomic(self._body(self.flags)), True
        behind = self.accept("<")
        if self.token in ("=", "!"):
            negative = self.take() == "!"
            body = self._body(self.flags)
            if behind and longest(body) > MAX_COUNT:
                raise GrammarError("a look-behind without a bound on its length")
            return Look(body, behind, negative), False
        if behind:
            name = self.take_until(">")
            if not _GROUP_NAME.fullmatch(name) or name in self.names:
                raise GrammarError(f"a malformed or repeated group name {name!r}")
            self.groups += 1
            self.names[name] = self.groups
            return self._body(self.flags, self.groups), True
        outer = self.flags
        self._read_flags()
        if self.take() == ")":
            return None, False
        return self._body(outer), True

    def _read_flags(self) -> None:
        flags = set(self.flags)
        change = flags.add
        if self.token == ")":
            raise self.fault("an unknown kind of group")
        while self.token not in (":", ")"):
            if self.token == "-":
                change = flags.discard
            elif self.token in ("i", "d", "m", "s", "u", "w", "x"):
                change(self.token)
            else:
                raise self.fault("an unknown flag or kind of group")
            self.take()
        self.flags = frozenset(flags)

    def _body(self, outer_flags: frozenset[str], number: int = 0) -> Group:
        self.nest()
        group = self.alternatives(number)
        self.depth -= 1
        self.flags = outer_flags
        if not self.accept(")"):
            raise self.fault("missing )")
        return group
