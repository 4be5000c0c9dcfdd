"""Dependencies and relations are tags in a stream, and fields of a `Cohort`. This keeps the two in step."""

from __future__ import annotations

from dataclasses import replace

from fomacg_py.streams.cohorts import Cohort, Reading, given_edges, tagged_edges
from fomacg_py.streams.edges import NO_EDGES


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
    given = given_edges(cohort)
    if given == NO_EDGES:
        return cohort
    tagged = tagged_edges(cohort)
    if given.over(tagged) == tagged:
        return cohort

    def renewed(tags: tuple[str, ...]) -> tuple[str, ...]:
        return (*[tag for tag in tags if not given.overrules(tag)], *given.tags())

    def all_renewed(readings: tuple[Reading, ...]) -> tuple[Reading, ...]:
        return tuple(replace(reading, tags=renewed(reading.tags)) for reading in readings)

    if not cohort.readings and not cohort.removed_readings:
        return replace(cohort, static_tags=renewed(cohort.static_tags))
    return replace(
        cohort, readings=all_renewed(cohort.readings), removed_readings=all_renewed(cohort.removed_readings)
    )
