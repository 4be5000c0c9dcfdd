"""Finds the tags that are not what their author meant, by what the rest of the grammar says.

A grammar does not have to declare its tags, so these findings are guesses from habit: the names of its sets,
and the tags that it uses elsewhere. A tag is above suspicion if the analyzer produces it, if a rule adds it,
or if LIST-TAGS or STRICT-TAGS declares it.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterator
from difflib import get_close_matches
from functools import cached_property

from fomacg_py.checks.changes import added_tags
from fomacg_py.checks.findings import Finding, about_phrase
from fomacg_py.checks.typos import Typo, typo_in
from fomacg_py.compiler import traits as t
from fomacg_py.grammar.actions import Action
from fomacg_py.grammar.model import GrammarModel, Tag, TagFlag
from fomacg_py.grammar.outline import Kind, Phrase
from fomacg_py.grammar.show import show_tag
from fomacg_py.machines.structure import all_tests

# Tags of Apertium, GiellaLT and Universal Dependencies, which need no other witness in the grammar.
_USUAL_TAGS = frozenset(
    "n np v a vblex vbser vbhaver vbmod vaux adj adv det prn pr num cnjcoo cnjsub cnjadv ij sent cm pron "
    "noun verb propn adp aux sg pl nom acc gen dat inf pres past pp".split()
)
_TEST_WORDS = ("NOT", "NEGATE", "LINK", "BARRIER", "CBARRIER", "IF")
_CONJUNCTIONS = ("OR", "AND", "|")
_STATEMENT_WORDS = {"LIST", "SET", "SECTION", "TEMPLATE", *(action.keyword for action in Action)}
_DECLARATION = re.compile(r"(?i)(?:LIST|STRICT)-TAGS")
_DELIMITERS = re.compile(r"(?i)(?:SOFT-)?DELIMITERS")
_HABIT = 10  # uses of a tag, after which a single use of a look-alike is suspect
_NO_FLAGS = TagFlag(0)
_EDGES = (">>>", "<<<")


class TagCheck:
    """Is shown every statement with `learn`, before it is asked for the findings of any."""

    def __init__(self, model: GrammarModel, produced: Collection[str]) -> None:
        self._model = model
        self._trusted = {*produced, *_EDGES, *(tag.text for tag in added_tags(model))}
        self._plain: Counter[str] = Counter()  # how often each plain tag is written
        self._typos: dict[str, Typo | None] = {}

    def learn(self, statement: Phrase) -> None:
        tags = [part.meaning for part in statement.parts if part.kind is Kind.TAG and part.meaning]
        self._plain.update([tag.text for tag in tags if tag.flags is _NO_FLAGS])
        if statement.kind is Kind.OTHER and _DECLARATION.match(statement.text):
            self._trusted.update(tag.text for tag in tags)

    @cached_property
    def _habits(self) -> dict[str, str]:
        return {text.casefold(): text for text, count in self._plain.items() if count >= _HABIT}

    def findings(self, statement: Phrase) -> list[Finding]:
        """At most one for each tag of the statement, in the order written."""
        findings: list[Finding] = []
        composite = None
        judged_until = 0  # one finding can stand for a whole composite
        for part in statement.parts:
            if part.start < judged_until:
                continue
            finding = None
            if part.kind is Kind.COMPOSITE:
                composite = part
                finding = self._about_composite(part, statement)
            elif part.kind is Kind.TAG:
                inside = composite if composite and part.end < composite.end else None
                if inside is None and part.text.partition(":")[0] in _STATEMENT_WORDS and _starts_line(part):
                    message = f"{part.text} is read as a tag of the list before it: is a ; missing?"
                    return [*findings, about_phrase(part, "typo", message)]
                finding = self._about_tag(part, inside, statement)
            if finding:
                findings.append(finding)
                judged_until = part.source.offset(finding.end_line, finding.end_column)
        return findings

    def _about_composite(self, composite: Phrase, statement: Phrase) -> Finding | None:
        tags: tuple[Tag, ...] = composite.meaning
        if len(tags) < 2:
            return None
        suspects = [tag for tag in tags if tag.text not in self._trusted]
        if statement.kind is Kind.RULE and any(tag.text in _TEST_WORDS for tag in suspects):
            cause = "looks like a test, but it stands where a set is expected, so its words are read as tags"
            return about_phrase(composite, "typo", f"{_brief(composite)} {cause}")
        for flag, what in ((TagFlag.BASEFORM, "baseforms"), (TagFlag.WORDFORM, "wordforms")):
            forms = {tag for tag in suspects if tag.flags is flag}
            if len(forms) > 1 and not any(typo_in(show_tag(tag)) for tag in tags):
                cause = (
                    f"asks for {len(forms)} {what} on one reading: alternatives need parentheses of their own"
                )
                return about_phrase(composite, "two-forms", f"{_brief(composite)} {cause}")
        return None

    def _about_tag(self, tag: Phrase, composite: Phrase | None, statement: Phrase) -> Finding | None:
        spelling = tag.text
        if spelling not in self._typos:
            self._typos[spelling] = self._typo(spelling)
        typo = self._typos[spelling]
        if typo is None and spelling in self._plain:
            if self._is_set(spelling):
                return self._set_as_tag(tag, composite, statement)
            if spelling not in self._trusted:
                typo = _typo_by_place(tag, statement)
        if typo is None or (typo.kind == "decomposed" and typo.fix and typo.fix in statement.text):
            return None  # a list may hold both forms on purpose
        fix = typo.fix
        if fix and composite and fix.startswith("("):
            fix = fix[1:-1]
        advice = f"; did you mean {fix}?" if fix and typo.kind == "typo" else ""
        return about_phrase(tag, typo.kind, f"{spelling} {typo.cause}{advice}", fix)

    def _typo(self, spelling: str) -> Typo | None:
        if spelling not in self._plain:
            return typo_in(spelling)
        if spelling in self._trusted:
            return None
        return typo_in(spelling) or self._stream_notation(spelling) or self._look_alike(spelling)

    def _is_familiar(self, text: str) -> bool:
        return text in self._plain or text in self._trusted or text.casefold() in _USUAL_TAGS

    @cached_property
    def _has_secondary_tags(self) -> bool:
        """Whether tags such as <title> are at home here, as in most grammars for the VISL stream."""
        bracketed = [text[1:-1] for text in self._plain if re.fullmatch("<[^<>]+>", text)]
        return 2 * sum(map(self._is_familiar, bracketed)) < len(bracketed) > _HABIT

    def _stream_notation(self, spelling: str) -> Typo | None:
        """Tags written as a stream or an analyzer prints them: <n>, run<n><sg>, +N or N+Sg."""
        if apertium := re.fullmatch(r"(\w*)((?:<[^<>]+>)+)", spelling):
            lemma, tags = apertium[1], apertium[2][1:-1].split("><")
            is_lone = self._plain[spelling] == 1 and all(self._plain.get(tag, 0) >= _HABIT for tag in tags)
            if any(map(self._is_familiar, tags)) and (is_lone or not self._has_secondary_tags):
                words = [f'"{lemma}"', *tags] if lemma else tags
                return Typo(
                    "keeps its angle brackets, which are no part of a stream's tags", _composite(words)
                )
        elif joined := re.fullmatch(r"\+?\w+([+.,|])[\w+.,|]+|(\+)\w+", spelling):
            sign = joined[1] or joined[2]
            words = spelling.lstrip("+").split(sign)
            cause = f"is read as one tag, with its {sign}: only spaces part tags"
            if sign == ",":
                return Typo(cause, " ".join(words)) if not spelling[0].isdigit() else None
            if all(self._is_familiar(word) or word in self._model.named_sets for word in words):
                return Typo(cause, None if sign == "|" else _composite(words))
        return None

    def _look_alike(self, spelling: str) -> Typo | None:
        usual = self._habits.get(spelling.casefold())
        if usual is None or self._plain[spelling] > 1 or spelling in self._model.named_sets:
            return None
        return Typo(f"is written only here, and {usual} {self._plain[usual]} times", usual)

    def _is_set(self, text: str) -> bool:
        """Whether a tag is spelt like a set, and nothing shows that it is a real tag as well."""
        sets = self._model.named_sets
        if text[:2] in ("$$", "&&"):
            return text[2:] in sets
        return text in sets and text not in self._trusted and text not in self._both_set_and_tag

    @cached_property
    def _both_set_and_tag(self) -> set[str]:
        """As in `LIST N = N ;`. An author who does that may also reuse the name of a tag for a wider set."""
        sets = self._model.named_sets
        shared = [name for name in sets if name in self._plain]
        found = {name for name in shared if any(tag.text == name for tag in t.tags_of(sets[name]))}
        if found:
            composites = {member for each in sets.values() for member in each.members if len(member) > 1}
            uses = Counter(tag.text for member in composites for tag in member)
            found.update(name for name in shared if uses[name] > 1)
        return found

    def _set_as_tag(self, tag: Phrase, composite: Phrase | None, statement: Phrase) -> Finding:
        name = tag.text
        if composite is None or statement.kind is Kind.LIST:
            message = f"{name} is a set, but in a LIST it is read as a tag; join sets with SET and OR"
            return about_phrase(tag, "set-as-tag", message)
        words = [part.text for part in statement.parts if part.kind is Kind.TAG and _within(part, composite)]
        sets = [word for word in words if self._is_set(word)]
        others = [word for word in words if word not in sets]
        message = f"{name} is a set, but in parentheses it is read as a tag"
        if any(word in _CONJUNCTIONS or word in ("+", "-") for word in others):
            fix = " ".join(words) if others == ["OR"] * (len(sets) - 1) else None
        else:
            fix = " + ".join([*sets, f"({' '.join(others)})"] if others else sets)
        # Sets have no brackets of their own, so an operator beside these would bind only one of them.
        if len(words) > 1 and not any(_same(part, composite) for part in _expressions(statement)):
            fix = None
        if fix:
            message += f"; did you mean {fix}{'' if others else ', without them'}?"
        return about_phrase(composite, "set-as-tag", message, fix)


def _typo_by_place(tag: Phrase, statement: Phrase) -> Typo | None:
    """Tags that are fine in some places."""
    spelling, text = tag.text, tag.source.text
    if spelling in _CONJUNCTIONS:
        return Typo("is read as a tag here: operators go between sets, outside parentheses and LISTs")
    if spelling[-1].isalnum():
        return None
    mark = re.fullmatch(r"<?([.!?:…]+)>?", spelling)
    if mark and _DELIMITERS.match(text, statement.start):
        return Typo("is read as a tag, not as a wordform", f'"<{mark[1]}>"')
    before, after = text[statement.start : tag.start].rstrip(), text[tag.end : statement.end].lstrip()
    if spelling == "," and re.match(r'[\w")]', before[-1:]) and re.match(r'[\w"(]', after):
        return Typo("is read as a tag: only spaces part tags", "")
    return None


def _composite(words: list[str]) -> str:
    return words[0] if len(words) == 1 else f"({' '.join(words)})"


def _brief(phrase: Phrase) -> str:
    text = " ".join(phrase.text.split())
    return text if len(text) <= 60 else f"{text[:56]} ...)"


def _starts_line(phrase: Phrase) -> bool:
    text = phrase.source.text
    return not text[text.rfind("\n", 0, phrase.start) + 1 : phrase.start].strip()


def _within(inner: Phrase, outer: Phrase) -> bool:
    return outer.start <= inner.start and inner.end <= outer.end


def _same(first: Phrase, second: Phrase) -> bool:
    return (first.start, first.end) == (second.start, second.end)


def _expressions(statement: Phrase) -> Iterator[Phrase]:
    return (part for part in statement.parts if part.kind is Kind.EXPRESSION)


def unknown_tags(model: GrammarModel, produced: Collection[str]) -> Iterator[Finding]:
    """The plain tags that a rule looks for and nothing produces, each where it is first written."""
    known = {*produced, *_EDGES, *(tag.text for tag in added_tags(model))}
    written: dict[Tag, Phrase] = {}
    for phrase in model.outline.find(Kind.TAG) if model.outline else ():
        written.setdefault(phrase.meaning, phrase)
    seen = set()
    for rule in model.all_rules():
        steps = t.steps(all_tests(rule))
        tested = [each for step in steps for each in (step.target, step.barrier, step.careful_barrier)]
        for tag_set in [each for each in (rule.target, *tested) if each and each not in seen]:
            seen.add(tag_set)
            for tag in t.tags_of(tag_set):
                if tag.flags or tag.text in known:
                    continue
                known.add(tag.text)
                message = f"the analyzer never produces the tag {show_tag(tag)}"
                close = next(iter(get_close_matches(tag.text, sorted(produced), 1, 0.75)), None)
                if close:
                    message += f"; did you mean {close}?"
                if tag in written:
                    yield about_phrase(written[tag], "unknown-tag", message, close)
                else:
                    yield Finding(rule.file, rule.line, "unknown-tag", message)
