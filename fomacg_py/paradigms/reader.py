"""Read a model from its text. docs/paradigms.md describes the format."""

from __future__ import annotations

import json
import os
import re
from contextlib import suppress
from dataclasses import dataclass, field

from fomacg_py.base.errors import FormatError, InputError, LimitError
from fomacg_py.base.files import StrPath, decode_text, detect_encoding, read_bytes
from fomacg_py.paradigms.model import Model, Paradigm, Row, Table, Word, likeliest_values
from fomacg_py.paradigms.notation import FLAT_WEIGHTS, NAMED_WEIGHTS, NEVER, Weights
from fomacg_py.paradigms.parts import add_words
from fomacg_py.paradigms.rows import split_mark
from fomacg_py.paradigms.segments import Pattern, fill, fits, normalize
from fomacg_py.paradigms.tags import Tags, derivation_target, split_tags
from fomacg_py.paradigms.writer import MAGIC, VERSION, pattern_text

_HEAD = re.compile(r"(?:\s*#.*\n)*\s*" + MAGIC.replace(" ", r"[^\S\n]+") + r"[^\S\n]+(\d{1,9})\b")
_FIELD = re.compile(r'\s*(?:(#.*)|"((?:[^"]|"")*)"(?!\S)|([^\s"]+)(?!\S)|(\S))')
_PART = re.compile(r"(?:\\.|[^\\+])+")
_VARIABLE = re.compile(r"x\d+")


def is_model(head: bytes) -> bool:
    """Whether a file that starts with these bytes is a model."""
    text = head[:4096].decode(detect_encoding(head), "ignore")
    return _HEAD.match(text.replace("\r", "\n")) is not None


def load_model(path: StrPath, encoding: str | None = None) -> Model:
    name, data = os.fspath(path), read_bytes(path)
    if not is_model(data):
        raise FormatError(f"{name}:1: not a paradigm model; `fomacg learn` makes one from tables")
    return parse_model(decode_text(data, name, encoding), name)


def parse_model(text: str, name: str) -> Model:
    head = _HEAD.match(text)
    if head is None:
        raise FormatError(f"{name}:1: not a paradigm model")
    first = head[0].count("\n") + 1
    if not 1 <= int(head[1]) <= VERSION:
        raise FormatError(
            f"{name}:{first}: the model has format {head[1]}, and this release reads up to {VERSION}; "
            "upgrade fomacg"
        )
    return _Parser(name).parse(normalize(text).split("\n"), first)


def _fields(line: str) -> list[str]:
    if '"' not in line and "#" not in line:
        return line.split()
    fields = []
    for match in _FIELD.finditer(line):
        comment, quoted, bare, stray = match.groups()
        if stray:
            raise ValueError('a quote is out of place; quote the whole field, and write " in it as ""')
        if comment is None:
            fields.append(bare or quoted.replace('""', '"'))
    return fields


def _pattern(text: str) -> Pattern:
    parts = _PART.findall(text)
    if not parts or "+".join(parts) != text:
        raise ValueError(f"{text!r} is not a pattern such as x1+a+x2")
    fixed = [""]
    for part in parts:
        if not _VARIABLE.fullmatch(part):
            fixed[-1] += re.sub(r"\\(.)", r"\1", part) if "\\" in part else part
        elif part == f"x{len(fixed)}":
            fixed.append("")
        else:
            raise ValueError(f"{text!r} must have its variables once each, in order from x1")
    return tuple(fixed)


def _weights(text: str) -> tuple[str, dict[str, float]]:
    with suppress(ValueError, RecursionError):
        match json.loads(text):
            case [str(name), dict(weights)] if all(
                isinstance(weight, int | float) and -1e6 < weight < 1e6 for weight in weights.values()
            ):
                return name, weights
    raise ValueError("these weights are damaged; delete the `weights` lines, and `fomacg learn` renews them")


@dataclass
class _Draft:
    name: str
    line: int
    lemma: Pattern | None = None
    slots: list[tuple[Pattern, Tags]] = field(default_factory=list)
    words: list[Word] = field(default_factory=list)


class _Parser:
    def __init__(self, name: str) -> None:
        self.name = name
        self.line = 0
        self.drafts: dict[str, _Draft] = {}
        self.draft: _Draft | None = None
        self.new: list[Table] = []
        self.last: _Draft | Table | None = None  # what a `list` line belongs to
        self.targets: dict[str, int] = {}
        self.weights: dict[str, dict[str, float]] = {}

    def parse(self, lines: list[str], skip: int) -> Model:
        if not any(line.partition("#")[0].strip() == "end" for line in reversed(lines)):
            raise FormatError(f"{self.name}:{len(lines)}: the model is cut off: its last line must be `end`")
        ended = False
        try:
            for number, line in enumerate(lines[skip:], skip + 1):
                self.line, line = number, line.strip()
                if line.startswith(("weights ", "weights\t")) and not ended:
                    self.weights.update([_weights(line[8:])])
                elif fields := _fields(line):
                    if ended:
                        raise ValueError("text after `end`; move it above that line")
                    ended = fields == ["end"]
                    if not ended:
                        self.statement(fields[0], fields[1:])
            model = Model(tuple(self.finish(draft) for draft in self.drafts.values()), self.classifier())
            for target, number in self.targets.items():
                if target not in self.drafts:
                    self.line = number
                    raise ValueError(f"there is no paradigm named {target!r}")
        except ValueError as error:
            raise FormatError(f"{self.name}:{self.line}: {error}") from None
        model = add_words(model, self.new)
        if self.targets:
            try:
                list(model.lexemes())
            except (InputError, LimitError) as error:
                kind = LimitError if isinstance(error, LimitError) else FormatError
                raise kind(f"{self.name}:{min(self.targets.values())}: {error}") from None
        return model

    def statement(self, keyword: str, fields: list[str]) -> None:
        match keyword, fields:
            case "word", [lemma, *values] if lemma:
                self.word(lemma, values)
            case "form", [text, tags] if split_tags(tags):
                self.form(text, self.tags(tags))
            case "lemma", [text]:
                if self.current().lemma is not None:
                    raise ValueError("a paradigm has one `lemma` line, before its forms and words")
                self.current().lemma = _pattern(text)
            case "paradigm", [name] if name:
                if name in self.drafts:
                    raise ValueError(f"paradigm {name} is already defined on line {self.drafts[name].line}")
                self.draft = self.drafts[name] = _Draft(name, self.line)
                self.last = None
            case "list", [form, *tags] if form and len(tags) < 2:
                self.listed(form, self.tags("".join(tags)))
            case "new", [lemma, *forms] if lemma and all(forms):
                rows = [Row(form, (), mark) for mark, form in map(split_mark, forms)]
                self.last = Table(lemma, rows, f"{self.name}:{self.line}")
                self.new.append(self.last)
            case _:
                usage = {
                    "paradigm": "NAME",
                    "lemma": "PATTERN",
                    "form": "PATTERN TAGS",
                    "word": "LEMMA [x1=VALUE...]",
                    "list": "FORM TAGS",
                    "new": "LEMMA FORM...",
                }
                if keyword not in usage:
                    raise ValueError(f"{keyword!r} is not one of {', '.join(usage)}")
                raise ValueError(f"expected `{keyword} {usage[keyword]}`; quote a field that has spaces")

    def current(self) -> _Draft:
        if self.draft is None:
            raise ValueError("this line must follow a `paradigm` line")
        return self.draft

    def tags(self, text: str) -> Tags:
        tags = split_tags(text)
        if target := derivation_target(tags):
            self.targets.setdefault(target, self.line)
        return tags

    def form(self, text: str, tags: Tags) -> None:
        draft, pattern = self.current(), _pattern(text)
        if draft.lemma is None:
            draft.lemma = pattern
        if len(pattern) != len(draft.lemma):
            raise ValueError(f"{text!r} must have the variables of the lemma, {pattern_text(draft.lemma)}")
        draft.slots.append((pattern, tags))

    def word(self, lemma: str, fields: list[str]) -> None:
        draft = self.current()
        if draft.lemma is None:
            raise ValueError("a paradigm's forms come before its words")
        if fields:
            pairs = [text.partition("=") for text in fields]
            values = tuple(value for _, _, value in pairs)
            names = [f"x{number}" for number in range(1, len(draft.lemma))]
            if [name for name, _, _ in pairs] != names or not all(values):
                wanted = " ".join(f"{name}=VALUE" for name in names)
                raise ValueError(f"expected `word LEMMA {wanted}`; quote a field that has spaces")
            if fill(draft.lemma, values) != lemma:
                raise ValueError(f"these values spell {fill(draft.lemma, values)!r}, not {lemma!r}")
        elif ways := fits(draft.lemma, lemma):
            values = likeliest_values(ways, draft.words)
        else:
            raise ValueError(f"{lemma!r} does not fit the lemma, {pattern_text(draft.lemma)}")
        draft.words.append(Word(lemma, values))
        self.last = draft

    def listed(self, text: str, tags: Tags) -> None:
        mark, form = split_mark(text)
        if not tags and mark != NEVER:
            raise ValueError("a listed form needs its tags")
        if isinstance(self.last, Table):
            self.last.rows.append(Row(form, tags, mark))
        elif self.last is None:
            raise ValueError("a `list` line must follow a `word` or `new` line")
        else:
            word = self.last.words[-1]
            self.last.words[-1] = word._replace(listed=(*word.listed, Row(form, tags, mark)))

    def classifier(self) -> Weights | None:
        named = self.weights
        if not named:
            return None
        settings, ranker, guesser = (named.get(name, {}) for name in FLAT_WEIGHTS)
        groups: dict[str, dict[str, dict[str, float]]] = {kind: {} for kind in NAMED_WEIGHTS}
        for label, weights in named.items():
            kind, _, name = label.partition(" ")
            if kind in groups:
                groups[kind][name] = weights
        return Weights(settings, ranker, guesser, **groups)

    def finish(self, draft: _Draft) -> Paradigm:
        if draft.lemma is None:
            self.line = draft.line
            raise ValueError(f"paradigm {draft.name} has no forms")
        return Paradigm(draft.name, draft.lemma, tuple(dict.fromkeys(draft.slots)), tuple(draft.words))
