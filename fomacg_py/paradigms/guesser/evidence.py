"""What the known words of a model say about a new one. All of it is counted, none of it trained."""

from __future__ import annotations

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from math import log

from fomacg_py.paradigms.model import Paradigm, Word
from fomacg_py.paradigms.segments import Values
from fomacg_py.paradigms.tags import is_closed_class

START = "\n"  # pads a word; no word holds it
_VOWELS = frozenset("aeiouyæøœıəɛɔаеиоуыэюяієәөүαεηιουω" + "\u064b\u064c\u064d\u064e\u064f\u0650")


@lru_cache(maxsize=4096)
def _is_vowel(letter: str) -> bool:
    return unicodedata.normalize("NFD", letter)[0] in _VOWELS


def vowels(word: str) -> str:
    """The vowels of a lower-case word, which harmony and syllable count depend on."""
    return "".join(filter(_is_vowel, word))


class Affixes:
    """Counts of paradigms under each ending of a string, and their smoothed probabilities."""

    def __init__(self, items: Iterable[tuple[str, int]], longest: int, smoothing: float) -> None:
        self.longest = longest
        self.smoothing = smoothing
        self.counts: dict[str, dict[int, int]] = {}
        for (text, paradigm), count in Counter(((START + text)[-longest:], p) for text, p in items).items():
            for start in range(len(text)):
                counts = self.counts.setdefault(text[start:], {})
                counts[paradigm] = counts.get(paradigm, 0) + count
        self.totals = {ending: sum(counts.values()) for ending, counts in self.counts.items()}

    def chain(self, text: str) -> Chain:
        """Witten-Bell interpolation over the known endings of `text`."""
        text = START + text
        endings = []
        for length in range(1, min(len(text), self.longest) + 1):
            if text[-length:] not in self.counts:
                break
            endings.append(text[-length:])
        steps = []
        rest = 1.0
        for ending in reversed(endings):
            counts = self.counts[ending]
            unseen = self.smoothing * len(counts)
            share = rest / (self.totals[ending] + unseen)
            steps.append((counts, share))
            rest = share * unseen
        steps.reverse()
        return steps, rest


Chain = tuple[list[tuple[dict[int, int], float]], float]


def probability(chain: Chain, paradigm: int, prior: float) -> tuple[float, int]:
    """The probability of a paradigm, and the longest ending that one of its words shares."""
    steps, rest = chain
    total, length = rest * prior, 0
    for counts, share in steps:
        if paradigm not in counts:
            break
        total += counts[paradigm] * share
        length += 1
    return total, length


class Letters:
    """A Witten-Bell model of the letters of lemmas."""

    ORDER = 4

    def __init__(self, words: Sequence[str]) -> None:
        order = self.ORDER
        padded = [START * (order - 1) + word + START for word in words]
        longest = Counter(text[at : at + order] for text in padded for at in range(len(text) - order + 1))
        self.counts: Counter[str] = Counter()
        for gram, count in longest.items():
            for start in range(order):
                self.counts[gram[start:]] += count
        self.contexts: dict[str, tuple[int, int]] = {}
        for gram, count in self.counts.items():
            total, kinds = self.contexts.get(gram[:-1], (0, 0))
            self.contexts[gram[:-1]] = (total + count, kinds + 1)
        self.gram = lru_cache(maxsize=1 << 16)(self._gram)

    def _gram(self, gram: str) -> float:
        """The log probability of the last letter of `gram` after the others."""
        chance = 0.01
        for start in reversed(range(len(gram))):
            if (context := self.contexts.get(gram[start:-1])) is None:
                break
            total, kinds = context
            chance = (self.counts.get(gram[start:], 0) + 2 * kinds * chance) / (total + 2 * kinds)
        return log(chance)

    def word(self, word: str) -> float:
        order = self.ORDER
        text = START * (order - 1) + word + START
        return sum(map(self.gram, [text[at : at + order] for at in range(len(word) + 1)]))


class Variables:
    """What the variables of one paradigm looked like in its words."""

    def __init__(self, words: Sequence[Word], count: int, letters: Letters) -> None:
        self.size = len(words)
        self.letters = letters
        columns = [[word.values[place].lower() for word in words] for place in range(count)]
        self.values = [Counter(column) for column in columns]
        self.lengths = [Counter(map(len, column)) for column in columns]
        self.firsts = [Counter(value[0] for value in column) for column in columns]
        self.lasts = [Counter(value[-1] for value in column) for column in columns]
        # One variable holds the open part of the stem, and may be of any length.
        self.free = max(range(count), key=lambda at: (len(self.lengths[at]), sum(map(len, columns[at]))))

    def likeness(self, place: int, value: str) -> tuple[float, float, float]:
        """Log scores for the value itself, for its length, and for its letters beside an infix."""
        size, value = self.size, value.lower()
        edges = 0.0
        if place:
            edges += self._edge(self.firsts[place], value[0])
        if place + 1 < len(self.values):
            edges += self._edge(self.lasts[place], value[-1])
        if place == self.free:
            return 0.0, 0.0, edges
        values, lengths, length = self.values[place], self.lengths[place], len(value)
        new = (len(values) + 0.5) / (size + len(values) + 0.5)
        near = lengths.get(length - 1, 0) + lengths.get(length + 1, 0)
        spread = (lengths.get(length, 0) + 0.03 * near + 0.5 / (1 + length)) / (size + 0.5)
        return (log(1 + values[value]) if value in values else log(new)), log(spread), edges

    def _edge(self, seen: Counter[str], letter: str) -> float:
        kinds = len(seen) + 1
        return log((seen.get(letter, 0) / 2.718 ** self.letters.gram(letter) + kinds) / (self.size + kinds))


class Evidence:
    """The open paradigms of a model, numbered, with counts over their words."""

    def __init__(self, paradigms: Sequence[Paradigm]) -> None:
        usable = [paradigm for paradigm in paradigms if paradigm.slots and len(paradigm.lemma) > 1]
        self.paradigms = [one for one in usable if not is_closed_class(one.slots[0][1])] or usable
        words = [(word, number) for number, one in enumerate(self.paradigms) for word in one.words]
        lemmas = [(word.lemma.lower(), number) for word, number in words]
        self.priors = [(len(one.words) + 0.1) / (len(words) + 1) for one in self.paradigms]
        self.suffixes = Affixes(lemmas, 24, 1.5)
        self.prefixes = Affixes(((lemma[::-1], number) for lemma, number in lemmas), 4, 4.0)
        self.vowels = Affixes(((vowels(lemma), number) for lemma, number in lemmas), 4, 3.0)
        self.letters = Letters([lemma for lemma, _ in lemmas])
        self.known: dict[str, list[tuple[int, Word]]] = defaultdict(list)
        for word, number in words:
            self.known[word.lemma.lower()].append((number, word))
        self.capitals = (sum(word.lemma[0].isupper() for word, _ in words) + 0.5) / (len(words) + 1)
        self.capital_odds = [self._capital_odds(one) for one in self.paradigms]
        self.variables = [
            Variables(one.words, len(one.lemma) - 1, self.letters) if len(one.lemma) > 2 else None
            for one in self.paradigms
        ]
        self.first_values = Counter(word.values[0].lower() for word, _ in words if len(word.values) > 1)
        self._likeness = lru_cache(maxsize=1 << 15)(self._value_likeness)

    def _capital_odds(self, paradigm: Paradigm) -> tuple[float, float]:
        """How much a small and a capital first letter favour the paradigm."""
        capitals = sum(word.lemma[0].isupper() for word in paradigm.words)
        share = (capitals + 3 * self.capitals) / (len(paradigm.words) + 3)
        return log((1 - share) / (1 - self.capitals)), log(share / self.capitals)

    def _value_likeness(self, paradigm: int, place: int, value: str) -> tuple[float, float, float]:
        variables = self.variables[paradigm]
        assert variables is not None
        return variables.likeness(place, value)

    def likeness(self, paradigm: int, values: Values) -> tuple[float, float, float, float]:
        """How like the paradigm's own these values are, and how common the first is in any paradigm."""
        if len(values) == 1:
            return 0.0, 0.0, 0.0, 0.0
        seen = lengths = edges = 0.0
        for place, value in enumerate(values):
            one, two, three = self._likeness(paradigm, place, value)
            seen, lengths, edges = seen + one, lengths + two, edges + three
        return seen, lengths, edges, log(1 + self.first_values.get(values[0].lower(), 0))

    def head(self, lemma: str) -> str:
        """The longest known lemma that ends this lower-case one, as the head ends a compound."""
        return next((lemma[at:] for at in range(1, len(lemma) - 2) if lemma[at:] in self.known), "")
