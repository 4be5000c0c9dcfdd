# cython: annotation_typing=False, infer_types=True, boundscheck=True, wraparound=True
"""Cuts raw text into sentences and words, as a treebank cuts its own.

A chunk is what stands between spaces. It is cut into pieces: runs of letters and digits, and signs. Pieces
are joined again where they make a known word, as in `Mr.`, or where the treebank mostly keeps that sign
inside a word, as in `3.5`.
"""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from fomacg_py.streams.conllu_rows import NOTHING, Row, Sentence
from fomacg_py.streams.items import MOST_TEXT, NUL, Context, lines_of

_STOPS = ".!?…。！？؟।"
_CLOSERS = "\"'’”»)]」』"
_ADDRESS = re.compile(r"(?:[a-z]+://|www\.)\S*[\w/]|\w[\w.+-]{0,64}@\w[\w.-]*\w")
_HOST = 2  # the letters before a clitic that help to tell it
_MOST_PIECES = 12  # in a known word
_LONGEST_SENTENCE = 500  # tokens; CG cuts its windows there too

_Token = tuple[str, tuple[str, ...]]  # as it is written, and its words


class Habits(NamedTuple):
    """How a treebank cuts its text."""

    multiwords: dict[str, list[str]]  # "del": ["de", "el"]
    clitics: dict[str, list[str]]  # "arlo": ["lo"], for any new word with this ending
    joiners: list[str]  # "9.9": a dot between digits stays in its word; "a" stands for a letter
    stops: list[str]  # signs that end a sentence
    spaced: bool  # whether there are spaces between words


def _kind(character: str) -> str:
    if character.isdigit():
        return "9"
    return "a" if character.isalpha() or unicodedata.category(character) in ("Mn", "Mc", "Me", "Cf") else ""


def _joints(text: str) -> Iterator[tuple[int, str]]:
    """Each sign that stands between letters or digits, by its position."""
    kinds = list(map(_kind, text)) if not text.isalpha() else []
    for at in range(1, len(kinds) - 1):
        if kinds[at - 1] and kinds[at + 1] and not kinds[at] and not text[at].isspace():
            yield at, kinds[at - 1] + text[at] + kinds[at + 1]


def _tokens_of(sentence: Sentence) -> Iterator[tuple[_Token, bool]]:
    """Each token, and whether a space follows it."""
    forms = [word.form for word in sentence.words]
    covered = 0
    for row in sentence.rows:
        start, _, end = row.id.partition("-")
        if start.isdigit() and int(start) > covered:
            covered = int(end or start)
            yield (row.form, tuple(forms[int(start) - 1 : covered])), "SpaceAfter=No" not in row.misc


def _learn_clitics(readings: dict[str, tuple[str, ...]]) -> dict[str, list[str]]:
    split: Counter[tuple[str, tuple[str, ...]]] = Counter()
    for token, words in readings.items():
        if len(words) > 1 and "".join(words) == token:
            for host in range(min(_HOST, len(words[0])) + 1):
                split[token[len(words[0]) - host :], words[1:]] += 1
    endings = Counter(token[at:] for token in readings for at in range(1, min(len(token), 40)))
    return {end: list(words) for (end, words), count in split.items() if count >= max(2, 0.8 * endings[end])}


def learn_habits(sentences: Sequence[Sentence]) -> Habits:
    seen: Counter[_Token] = Counter()
    joined: Counter[str] = Counter()  # how much more often a sign is inside a word than beside one
    ending: Counter[str] = Counter()  # how much more often a sign ends a sentence than not
    spaces = 0
    for sentence in sentences:
        tokens = list(_tokens_of(sentence))
        seen.update((token.lower(), tuple(map(str.lower, words))) for (token, words), _ in tokens)
        spaces += sum(1 if space else -1 for _, space in tokens)
        forms = [form for (_, words), _ in tokens for form in words]
        joined.subtract(joint for _, joint in _joints("".join(t + " " * space for (t, _), space in tokens)))
        for form in forms:
            joined.update([joint for _, joint in _joints(form)] * 2)
        forms = [form for form in forms if form not in _CLOSERS]
        for at, form in enumerate(forms, 1):
            if not any(map(_kind, form)):
                ending[form] += 1 if at == len(forms) else -1
    readings = dict(reversed([token for token, _ in seen.most_common()]))
    return Habits(
        {token: list(words) for token, words in sorted(readings.items()) if len(words) > 1},
        _learn_clitics(readings),
        sorted(joint for joint, margin in joined.items() if margin > 0),
        sorted(sign for sign, margin in ending.items() if margin > 1),
        spaces >= 0,
    )


class Tokenizer:
    """`is_known` says whether the analyzer has a form."""

    def __init__(self, habits: Habits, is_known: Callable[[str], bool]) -> None:
        self._habits = habits
        self._is_known = is_known
        self._joiners = frozenset(habits.joiners)
        self._longest_clitic = max(map(len, habits.clitics), default=0)
        self._cut = lru_cache(1 << 16)(self._tokens)

    def _knows(self, text: str) -> bool:
        plain = text.replace("’", "'")
        return (
            text.lower() in self._habits.multiwords
            or self._is_known(text)
            or (plain != text and self._knows(plain))
        )

    def _pieces(self, chunk: str) -> list[str]:
        kept = {at for at, joint in _joints(chunk) if joint in self._joiners}

        def run_of(place: tuple[int, str]) -> object:
            at, character = place
            if not self._habits.spaced and unicodedata.category(character) == "Lo":
                return at
            return True if at in kept or _kind(character) else character if character in ".-!?*_=" else at

        # True would equal the position 1.
        runs = groupby(enumerate(chunk), lambda place: repr(run_of(place)))
        return ["".join(character for _, character in run) for _, run in runs]

    def _tokens(self, chunk: str) -> list[_Token]:
        if chunk.isalpha() and self._habits.spaced:
            return [(chunk, self._words(chunk))]
        if found := _ADDRESS.search(chunk[:2000]):
            return [
                *self._tokens(chunk[: found.start()]),
                (found[0], (found[0],)),
                *self._cut(chunk[found.end() :]),
            ]
        pieces = self._pieces(chunk)
        tokens = []
        at = 0
        while at < len(pieces):
            sizes = range(min(len(pieces) - at, _MOST_PIECES), 1, -1)
            size = next((size for size in sizes if self._knows("".join(pieces[at : at + size]))), 1)
            token = "".join(pieces[at : at + size])
            tokens.append((token, self._words(token)))
            at += size
        return tokens

    def _words(self, token: str) -> tuple[str, ...]:
        small = token.lower().replace("’", "'")
        words = self._habits.multiwords.get(token.lower()) or self._habits.multiwords.get(small)
        if words is None:
            for size in range(min(self._longest_clitic, len(small) - 1), 0, -1):
                if (clitics := self._habits.clitics.get(small[-size:])) and not self._is_known(token):
                    words = [small[: -len("".join(clitics))], *clitics]
                    break
            else:
                return (token,)
        if len("".join(words)) == len(token) and "".join(words).replace("’", "'") == small:
            letters = iter(token)
            return tuple("".join(next(letters) for _ in word) for word in words)
        return (words[0].capitalize() if token[0].isupper() else words[0], *words[1:])

    def _has_ended(self, tokens: list[tuple[_Token, bool]], following: str) -> bool:
        if len(tokens) >= _LONGEST_SENTENCE:
            return True
        if following[0].islower() or not (
            tokens[-1][1] or (not self._habits.spaced and following not in _CLOSERS)
        ):
            return False
        last = next((token for (token, _), _ in reversed(tokens) if token not in _CLOSERS), "a")
        return last in self._habits.stops or not last.strip(_STOPS)

    def sentences(self, texts: Iterable[str], context: Context, by_line: bool) -> Iterator[Sentence]:
        """A blank line ends a sentence, and so does a NUL. With `by_line`, every line does."""
        tokens: list[tuple[_Token, bool]] = []
        count = 0
        for _, line in lines_of(texts, context, MOST_TEXT):
            chunks = unicodedata.normalize("NFC", line).replace(NUL, " ").replace("\ufeff", "").split()
            for chunk in chunks:
                cut = self._cut(chunk)
                for at, token in enumerate(cut, 1):
                    if tokens and self._has_ended(tokens, token[0]):
                        count += 1
                        yield _sentence(count, tokens, False)
                        tokens = []
                    tokens.append((token, at == len(cut)))
            flush = line[-1] == NUL
            if flush or (tokens and (by_line or not chunks)):
                count += bool(tokens)
                yield _sentence(count, tokens, flush)
                tokens = []
        if tokens:
            yield _sentence(count + 1, tokens, False)


def _sentence(number: int, tokens: list[tuple[_Token, bool]], flush: bool) -> Sentence:
    rows = []
    last = 0
    for (token, words), space in tokens:
        misc = NOTHING if space else "SpaceAfter=No"
        if len(words) > 1:
            rows.append(Row(f"{last + 1}-{last + len(words)}", token, misc=misc))
            misc = NOTHING
        for word in words:
            last += 1
            rows.append(Row(str(last), word, misc=misc))
    text = "".join([token + " " * space for (token, _), space in tokens]).rstrip()
    return Sentence([f"# sent_id = {number}", f"# text = {text}"] if rows else [], rows, flush)
