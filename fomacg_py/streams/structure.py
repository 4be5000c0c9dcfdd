"""Dependencies and relations are tags in a stream, and fields of a `Cohort`. This keeps the two in step."""

from __future__ import annotations

from dataclasses import replace

from fomacg_py.streams.cohorts import Cohort, Reading, Word, given_edges, tagged_edges
from fomacg_py.streams.edges import NO_EDGES, Edges, edges_in


def with_structure(cohort: Cohort) -> Cohort:
    """The cohort, with the fields that it leaves unset filled from its tags. The tags stay."""
    tagged = tagged_edges(cohort)
    if tagged == NO_EDGES:
        return cohort
    return replace(cohort, **given_edges(cohort).over(tagged)._asdict())


def structure_tags(cohort: Cohort) -> tuple[str, ...]:
    """The cohort's fields as tags, such as `("#1->2", "ID:1", "R:subj:2")`."""
    return given_edges(cohort).tags()


def with_structure_tags(cohort: Cohort) -> Cohort:
    """The cohort, with tags that agree with its fields. If they agree already, nothing moves."""
    word = Word(cohort.wordform, cohort.static_tags, cohort.readings, cohort.removed_readings)
    tagged = with_edge_tags(word, given_edges(cohort))
    return cohort if tagged is word else replace(cohort, **tagged._asdict())


def with_edge_tags(word: Word, given: Edges) -> Word:
    if given == NO_EDGES:
        return word
    tagged = tagged_edges(word)
    if given.over(tagged) == tagged:
        return word

    def renewed(tags: tuple[str, ...]) -> tuple[str, ...]:
        return (*[tag for tag in tags if not given.overrules(tag)], *given.tags())

    def all_renewed(readings: tuple[Reading, ...]) -> tuple[Reading, ...]:
        return tuple(replace(reading, tags=renewed(reading.tags)) for reading in readings)

    if not word.readings and not word.removed_readings:
        return word._replace(static_tags=renewed(word.static_tags))
    return word._replace(
        readings=all_renewed(word.readings), removed_readings=all_renewed(word.removed_readings)
    )


def without_edge_tags(word: Word) -> Word:
    if tagged_edges(word) == NO_EDGES:
        return word

    def bare(level: Reading) -> Reading:
        tags = tuple(tag for tag in level.tags if edges_in([tag]) == NO_EDGES)
        return replace(level, tags=tags, subreadings=tuple(map(bare, level.subreadings)))

    return word._replace(readings=tuple(map(bare, word.readings)))
