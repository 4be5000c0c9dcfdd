"""Writes any stream as CoNLL-U.

A sentence that was read from CoNLL-U is called kept: its first word says so, and its comments, tokens and
spacing come back as they were. In any other stream the writer finds the sentences, and adds what UD asks for.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from fomacg_py.base.errors import FomacgError
from fomacg_py.streams.cohorts import Reading
from fomacg_py.streams.conllu_rows import NOTHING, Row, Sentence
from fomacg_py.streams.conllu_tags import SENTENCE_START, columns_of, value_of
from fomacg_py.streams.edges import Edges, edges_in
from fomacg_py.streams.items import FLUSH, NUL, Command, Context, Item, Token, marked_tags

_LABELS = ("xpos:", "deps:", "misc:", "token:")
_GUESS = ("guess", "<guess>")
_COMMENT = re.compile(r"^:?(#.*)\n", re.M)
_EMPTY_NODE = re.compile(r"^[0-9]+\.[0-9]+((?:\t[^\t\n]+){9})$", re.M)
_BLANK_LINE = re.compile(r"\n[ \t\r]*\n")
_BREAKS = re.compile("[\t\r\n]+")
_FULL_STOP = re.compile("[.!?…。！？؟।]+")
_CLOSER = re.compile("[.!?\"'’”»)\\]」』]+")
_TOKEN = re.compile("([1-9][0-9]{0,8}):([^\t\n]+(?:(?:\t[^\t\n]+){8})?)")
_MISC_ESCAPES = str.maketrans({" ": r"\s", "\t": r"\t", "\r": r"\r", "\n": r"\n", "|": r"\p", "\\": "\\\\"})


@dataclass
class _Place:
    """A cohort, with all the text after it. `parts` are the words of its reading, in the text's order."""

    token: Token
    parts: list[Reading]
    main: int
    edges: Edges
    text: str
    id: int = 0
    head: str = NOTHING


def _cell(text: str, space: str = " ") -> str:
    return space.join(text.split()) or NOTHING


def _kept_cell(text: str) -> str:
    """The file's own spaces stay, such as one that does not break."""
    return _BREAKS.sub(" ", text).strip() or NOTHING


def _misc(*parts: str) -> str:
    return "|".join(dict.fromkeys(part for part in parts if part and part != NOTHING)) or NOTHING


def _spacing(text: str, last: bool) -> str:
    if not text:
        return "" if last else "SpaceAfter=No"
    if text == " " or (last and text.isspace()):
        return ""
    return "SpacesAfter=" + "_".join(text.translate(_MISC_ESCAPES).split())


class _Writer:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._places: list[_Place] = []
        self._before = ""  # the text before the sentence
        self._kept = False
        self._count = 0

    def add(self, item: Item) -> str:
        if isinstance(item, Command):
            if item.text in (FLUSH, NUL):
                return self.end() + NUL
            self._lose("stream commands, so they are left out")
        elif isinstance(item, Token) and not item.removed:
            return self._add_token(item)
        else:
            if isinstance(item, Token):
                self._lose("removed cohorts, so they are left out", item.line)
            text = item if isinstance(item, str) else item.text
            if self._places:
                self._places[-1].text += text
            else:
                self._before += text
        return ""

    def _lose(self, what: str, line: int = 0) -> None:
        line = line or (self._places[-1].token.line if self._places else 1)
        self._context.warn_once(line, f"CoNLL-U cannot hold {what}")

    def _add_token(self, token: Token) -> str:
        starts = SENTENCE_START in token.word.static_tags
        place = self._place(token, starts or (self._kept and bool(self._places)))
        ended = self._sentence() if self._places and (starts or self._breaks_before(place)) else ""
        if not self._places:
            self._kept = starts
        self._places.append(place)
        return ended

    def _place(self, token: Token, kept: bool) -> _Place:
        word = token.word
        if len(word.readings) > 1:
            self._lose("several readings of a word, so the first is written", token.line)
        if word.removed_readings or token.wordbound:
            self._lose("removed readings or wordbound blanks, so they are left out", token.line)
        reading = word.readings[0] if word.readings else Reading(NOTHING)
        if reading.baseform == "*" + word.wordform:  # unknown to the analyzer
            reading = Reading(NOTHING, reading.tags)
        parts = [reading, *reading.subreadings]
        if not self._context.left_to_right:
            parts.reverse()
        if kept and reading.subreadings:  # the file's own words stay whole
            tags = [tag for level in (reading, *reading.subreadings) for tag in marked_tags(level)]
            parts = [Reading("+".join(part.baseform for part in parts), tags)]
        main = 0 if self._context.left_to_right else len(parts) - 1
        return _Place(token, parts, main, edges_in(reading.tags or word.static_tags), token.text)

    def _breaks_before(self, place: _Place) -> bool:
        last = self._places[-1]
        if self._kept:
            return False
        if last.edges.number and place.edges.number:
            return place.edges.number <= last.edges.number
        if last.text == "\n" and len(self._places) > 1 and _CLOSER.fullmatch(last.token.word.wordform):
            return True
        if _BLANK_LINE.search(last.text):
            return True
        if not last.text and _CLOSER.fullmatch(place.token.word.wordform):
            return False
        for earlier in reversed(self._places):
            form = earlier.token.word.wordform
            if _FULL_STOP.fullmatch(form) or not _CLOSER.fullmatch(form):
                return _FULL_STOP.fullmatch(form) is not None
        return False

    def end(self) -> str:
        written = self._sentence() if self._places else ""
        rest, self._before = self._before, ""
        comments = _COMMENT.findall(rest)
        if _COMMENT.sub("", rest).strip():
            self._lose("text that belongs to no sentence, so it is left out")
        return written + str(Sentence(comments, []))

    def _number(self) -> None:
        """Heads are looked up in their own window, since a grammar may have cut the sentence into several."""
        windows: list[dict[int, _Place]] = [{}]
        words = 0
        for place in self._places:
            place.id = words + 1 + place.main
            words += len(place.parts)
            if place.edges.number in windows[-1]:
                windows.append({})
            if place.edges.number:
                windows[-1][place.edges.number] = place
        for window in windows:
            for place in window.values():
                parent = place.edges.parent
                if parent == 0 or parent in window:
                    place.head = str(window[parent].id if parent else 0)
                elif parent is not None:
                    self._lose("a head in another sentence, so it is left out", place.token.line)

    def _sentence(self) -> str:
        places, before = self._places, self._before
        self._number()
        self._count += 1
        self._before = ""
        if comment := _COMMENT.search(places[-1].text if self._kept else ""):
            self._before = places[-1].text[comment.start() :]
            places[-1].text = places[-1].text[: comment.start()]
        rows = _empty_nodes(before, 0) if self._kept else []
        covered = 0
        for place in places:
            rows += self._rows(place, covered)
            covered = max([covered, *[int(row.id.split("-")[1]) for row in rows[-2:] if "-" in row.id]])
        comments = _COMMENT.findall(before) if self._kept else self._comments(before)
        written = str(Sentence(comments, rows))
        self._places = []
        return written if self._kept else unicodedata.normalize("NFC", written)

    def _comments(self, before: str) -> list[str]:
        forms = [place.token.word.wordform + " " * bool(place.text) for place in self._places]
        lines = [
            line if line.startswith("#") else f"# {line}" for line in before.splitlines() if line.strip()
        ]
        made = {"sent_id": str(self._count), "text": _cell("".join(forms))}
        given = {line[1:].partition("=")[0].strip() for line in lines}
        return lines + [f"# {key} = {value}" for key, value in made.items() if key not in given]

    def _rows(self, place: _Place, covered: int) -> list[Row]:
        """`covered` is the last word of the multiword tokens so far."""
        word = place.token.word
        given = {tag.partition(":")[0]: value_of(tag) for tag in word.static_tags if tag.startswith(_LABELS)}
        static = [tag for tag in word.static_tags if not tag.startswith((*_LABELS, SENTENCE_START))]
        spacing = "" if self._kept else _spacing(place.text, place is self._places[-1])
        first = place.id - place.main
        last = first + len(place.parts) - 1
        rows = []
        if token := _TOKEN.fullmatch(given.get("token", "")):
            rows.append(self._token_row(place, int(token[1]), token[2]))
        elif last > first > covered:
            misc = _misc(given.pop("misc", ""), spacing)
            rows.append(Row(f"{first}-{last}", _cell(word.wordform, "_"), misc=misc))
            spacing = ""
        for number, part in enumerate(place.parts, first):
            form = word.wordform if last == first else part.baseform
            if number == place.id:
                row = _word_row(number, form, part, given, static, spacing)._replace(head=place.head)
            else:
                row = _word_row(number, form, part, {}, [], "")
            cell = _kept_cell if self._kept else _cell
            rows.append(row._replace(form=cell(row.form), lemma=cell(row.lemma), misc=cell(row.misc)))
        return rows + _empty_nodes(place.text, last) if self._kept else rows

    def _token_row(self, place: _Place, size: int, columns: str) -> Row:
        start = next(at for at, other in enumerate(self._places) if other is place)
        first = place.id - place.main
        words = sum(len(other.parts) for other in self._places[start : start + size])
        cells = [f"{first}-{first + words - 1}", *columns.split("\t"), *[NOTHING] * 8]
        return Row._make([*cells[:10], 0])


def _word_row(
    number: int, form: str, part: Reading, given: dict[str, str], static: list[str], spacing: str
) -> Row:
    columns = columns_of(marked_tags(part))
    others = [tag for tag in columns.others if tag not in _GUESS]
    guess = "Guess=Yes" if len(others) < len(columns.others) else ""
    edges = [tag for tag in others if edges_in([tag]) != Edges()]
    if "xpos" in given:
        xpos, spare = given["xpos"], [*others, *columns_of(static).others]
    else:
        xpos, spare = (
            "|".join([tag for tag in others if tag not in edges]),
            [*edges, *columns_of(static).others],
        )
    tags = "Tags=" + ",".join(spare).translate(_MISC_ESCAPES) if spare else ""
    return Row(
        str(number),
        form,
        part.baseform,
        upos=_cell(columns.upos, "_"),
        xpos=_cell(xpos, "_"),
        feats=_cell(columns.feats, "_"),
        deprel=_cell(columns.deprel, "_"),
        deps=_cell(given.get("deps", ""), "_"),
        misc=_misc(*given.get("misc", "").split("|"), guess, tags, spacing),
    )


def _empty_nodes(text: str, after: int) -> list[Row]:
    nodes = _EMPTY_NODE.findall(text)
    return [Row._make([*f"{after}.{n}{columns}".split("\t"), 0]) for n, columns in enumerate(nodes, 1)]


def write(items: Iterable[Item], context: Context) -> Iterator[str]:
    writer = _Writer(context)
    try:
        for item in items:
            if written := writer.add(item):
                yield written
    except FomacgError:
        yield writer.end()
        raise
    yield writer.end()
