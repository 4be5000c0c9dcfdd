"""Infer one word's missing forms.

Every way to reach the missing slot gives a poll: shares for some forms. There are three kinds of way.

- Direct: from the lemma or a given form, as other words get from that slot to the missing one.
- Over a bridge: infer the form in a slot with the same stem, and go on from there. See bridges.py.
- By proportion: where the tags say that the missing slot is to C as B is to A, change C as A changes to B.
  So talossa, taloissa and talona give taloina, though no table has that slot.

The last two are tried only if the direct answer is in doubt. Polls are averaged, and a sure one counts most.
In doubt, a form also gains if a paradigm spells both it and the given forms. See matches.py.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from difflib import SequenceMatcher
from itertools import islice
from math import log
from typing import NamedTuple

from fomacg_py.paradigms._analogy import LEMMA, Ballot, Lexeme, Weighting
from fomacg_py.paradigms._evidence import vowels
from fomacg_py.paradigms.counts import attestation
from fomacg_py.paradigms.pooling.bridges import Bridges
from fomacg_py.paradigms.pooling.matches import Matches, Patterns, spelled
from fomacg_py.paradigms.pooling.pool import Forms, Pool, Slot, part_particle, trigrams
from fomacg_py.paradigms.segments import Values, shared_suffix

# These were chosen on held-out training forms of six languages.
MOST_SOURCES = 8
MOST_PROPORTIONS = 12
SURE = 0.55  # the share at which the direct answer stands
FEW_VOTERS = 10  # with more, proportions do more harm than good
SHARPNESS = 4  # a poll counts as its best share to this power
APART = 0.6  # the part of a poll that comes from voting on heads and tails apart
NOVELTY = 1.0  # off the log of a form's share, for each run of three letters that no known form has
ATTESTED = 0.6  # onto it, times the log of its count in a corpus
MATCHED = 2.0  # onto it, if a paradigm spells the form

ENOUGH_TRIGRAMS = 2000  # with fewer known, a new one is no surprise, and counts for less

Poll = dict[str, float]


class Choice(NamedTuple):
    form: str = ""
    share: float = 0.0


class Inference:
    """The work on one word, of which `forms` are known."""

    def __init__(
        self, pool: Pool, weights: Weighting, forms: Forms, counts: Mapping[str, float] | None = None
    ) -> None:
        self._counts = counts
        self._pool = pool
        self._weights = weights
        self._forms = forms
        self._lemma = forms[LEMMA]
        self._word = pool.lexeme(forms)
        self._trigrams = trigrams("\n".join(forms.values()))
        self._agreements: dict[Lexeme, object] = {}
        self._polls: dict[Slot, list[Poll]] = {}
        self._matches: list[tuple[Patterns, Values]] | None = None

    def form(self, slot: Slot, bridges: Bridges, matches: Matches) -> str:
        """The likeliest form, or nothing if no known slot leads to this one."""
        choice = self.direct(slot)
        if choice.share >= SURE:
            return choice.form
        polls = [*self._direct_polls(slot), *self._over_bridges(slot, bridges)]
        voters = len(self._pool.owners.get(slot, ()))
        if voters < FEW_VOTERS or not any(polls):
            polls += islice(self._by_proportion(slot, unseen=not voters), MOST_PROPORTIONS)
        if self._matches is None:
            self._matches = matches.of(self._forms)
        matched = {form for patterns, values in self._matches for form in spelled(patterns, values, slot)}
        return self._choose(polls, matched).form or self._like_nearest(slot)

    def direct(self, slot: Slot) -> Choice:
        if slot in self._forms:
            return Choice(self._forms[slot], 1.0)
        return self._choose(self._direct_polls(slot))

    def _sources(self, slot: Slot) -> list[Slot]:
        given = sorted(filter(None, self._forms), key=lambda source: self._pool.distance(source, slot))
        return given[:MOST_SOURCES]

    def _direct_polls(self, slot: Slot) -> list[Poll]:
        if slot not in self._polls:
            voters = self._pool.voters(slot, self._lemma)
            self._polls[slot] = [
                self._poll(Ballot(self._word, source, source, slot, self._agreements), voters)
                for source in (LEMMA, *self._sources(slot))
            ]
        return self._polls[slot]

    def _onward(self, start: Slot, source: Slot, target: Slot, voters: list[Lexeme]) -> Poll:
        """Change the word's form in `start`, given or inferred, as voters go from `source` to `target`."""
        form, trust = self.direct(start)
        if not form:
            return {}
        word = self._pool.lexeme({LEMMA: self._lemma, start: form})
        poll = self._poll(Ballot(word, start, source, target, {}), voters)
        return {result: trust * share for result, share in poll.items()}

    def _over_bridges(self, slot: Slot, bridges: Bridges) -> Iterator[Poll]:
        for bridge, voters in bridges.to(slot):
            yield self._onward(bridge, bridge, slot, voters)

    def _poll(self, ballot: Ballot, voters: list[Lexeme]) -> Poll:
        apart, both = ballot.count(voters, self._weights)
        return {form: APART * apart.get(form, 0) + (1 - APART) * both.get(form, 0) for form in apart | both}

    def _by_proportion(self, slot: Slot, unseen: bool) -> Iterator[Poll]:
        """A, B and C are the word's own. For an `unseen` slot, A and B may be another's, and C inferred."""
        pool = self._pool
        own = {pool.tags_of(name): name for name in self._forms if name != LEMMA}
        slots = own | pool.by_tags if unseen else own
        starts = self._sources(slot) + (pool.nearest_slots(slot)[:MOST_SOURCES] if unseen else [])
        for start in dict.fromkeys(starts):
            lost = pool.tags_of(start) - pool.tags_of(slot)
            gained = pool.tags_of(slot) - pool.tags_of(start)
            for tags, source in slots.items():
                target = slots.get(tags - lost | gained) if lost <= tags and not gained & tags else None
                if target is None or source == start:
                    continue
                voters = [self._word] if target in self._forms else []
                if unseen:
                    voters += pool.voters(target, self._lemma)
                if poll := self._onward(start, source, target, voters):
                    yield poll

    def _choose(self, polls: list[Poll], matched: Collection[str] = ()) -> Choice:
        sums: Poll = defaultdict(float)
        total = 0.0
        for poll in polls:
            weight = max(poll.values(), default=0) ** SHARPNESS
            total += weight
            for form, share in poll.items():
                sums[form] += weight * share
        if not sums:
            return Choice()
        best = max(sums, key=sums.__getitem__)
        if matched or self._counts or self._novelty(best):
            best = max(sums, key=lambda form: log(sums[form]) + self._plausibility(form, matched))
        return Choice(best, sums[best] / total)

    def _plausibility(self, form: str, matched: Collection[str]) -> float:
        """What the form's spelling, the paradigms and the corpus add to the log of its share."""
        attested = attestation([part_particle(form)], self._counts) if self._counts else 0
        surprise = NOVELTY * min(len(self._pool.trigrams) / ENOUGH_TRIGRAMS, 1)
        return (
            MATCHED * (part_particle(form) in matched) + ATTESTED * attested - surprise * self._novelty(form)
        )

    def _novelty(self, form: str) -> int:
        return len(trigrams(form) - self._trigrams - self._pool.trigrams)

    def _like_nearest(self, slot: Slot) -> str:
        """No known change applies. Take the affixes of the word whose lemma ends most like this one."""
        tables = [self._pool.tables[number] for number in self._pool.owners.get(slot, ())]
        tables.sort(key=lambda forms: -shared_suffix(self._lemma, forms[LEMMA]))
        for forms in tables:
            lemma, form = forms[LEMMA], forms[slot]
            stem = SequenceMatcher(None, lemma, form).find_longest_match()
            if stem.size and not stem.a:
                return form[: stem.b] + _without(self._lemma, lemma[stem.size :]) + form[stem.b + stem.size :]
        return ""


def _without(lemma: str, ending: str) -> str:
    """The lemma less its counterpart of another's ending: `er` of `comer` for `ar`."""
    cut = len(lemma) - len(ending)
    if cut < 1 or len(vowels(lemma[cut:])) != len(vowels(ending)):
        cut = len(lemma) - shared_suffix(lemma[1:], ending)
    return lemma[:cut]
