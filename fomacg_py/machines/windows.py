"""Windows as the machines take them: lists of the package's `Cohort`, with the marks that rules go by.

Between two rules a reading has state that no stream shows. It may be mapped without a mapping tag, it has
`<<<` in a window's last cohort, and a cohort without readings has a placeholder that rules can rewrite.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from fomacg_py.base.sources import chunks_of
from fomacg_py.runner.compiled import CompiledGrammar, image_of, model_of
from fomacg_py.runner.options import settle
from fomacg_py.runner.records import Builder
from fomacg_py.runner.session import Session
from fomacg_py.streams import cohorts
from fomacg_py.streams.cohorts import Cohort, Hit

BEGIN, END = ">>>", "<<<"


@dataclass(frozen=True, init=False)
class Reading(cohorts.Reading):
    """The package's `Reading`, with its marks."""

    baseform: str | None  # type: ignore[assignment]  # None where it began as a placeholder
    mapped: bool
    placeholder: bool  # it stands in for the readings that a cohort lacks, and no rule has rewritten it

    def __init__(
        self,
        baseform: str | None,
        tags: Iterable[str] = (),
        subreading: Reading | None = None,
        mapped: bool = False,
        placeholder: bool = False,
        *,
        subreadings: Iterable[cohorts.Reading] = (),
        trace: Iterable[Hit] = (),
    ) -> None:
        if subreading is not None:
            subreadings = (replace(subreading, subreadings=()), *subreading.subreadings)
        super().__init__(baseform or "", tags, subreadings, trace)
        object.__setattr__(self, "baseform", baseform)
        object.__setattr__(self, "mapped", mapped)
        object.__setattr__(self, "placeholder", placeholder)

    @property
    def subreading(self) -> Reading | None:
        """The first subreading, with the others under it."""
        if not self.subreadings:
            return None
        _, first, *others = self.levels()
        return replace(first, subreadings=tuple(others))

    def levels(self) -> list[Reading]:
        """The main reading, then its subreadings."""
        return [self, *(_marked(level, "") for level in self.subreadings)]


PLACEHOLDER = Reading(None, placeholder=True)


def _marked(reading: cohorts.Reading, prefix: str, more_tags: tuple[str, ...] = ()) -> Reading:
    if isinstance(reading, Reading):
        return reading
    return Reading(
        reading.baseform,
        reading.tags + more_tags,
        mapped=bool(prefix) and any(tag.startswith(prefix) for tag in reading.tags),
        subreadings=[_marked(level, prefix) for level in reading.subreadings],
    )


def readings_of(cohort: Cohort) -> list[Reading]:
    """The readings of a cohort that has been through `marked`."""
    return [_marked(reading, "") for reading in cohort.readings]


def marked(window: Sequence[Cohort], prefix: str) -> list[Cohort]:
    """The window as a grammar's first rule finds it. Readings that have their marks stay as they are."""
    result = []
    for number, cohort in enumerate(window, 1):
        end = (END,) if number == len(window) else ()
        if not cohort.readings:
            cohort = replace(cohort, readings=(replace(PLACEHOLDER, tags=end),))
        elif not all(isinstance(reading, Reading) for reading in cohort.readings):
            cohort = replace(cohort, readings=tuple(_marked(each, prefix, end) for each in cohort.readings))
        result.append(cohort)
    return result


def unmarked(cohort: Cohort) -> Cohort:
    """The cohort as the runner takes it."""
    readings = [
        cohorts.Reading(each.baseform or "", [tag for tag in each.tags if tag != END], each.subreadings)
        for each in readings_of(cohort)
        if not each.placeholder
    ]
    return replace(cohort, readings=tuple(readings))


def read_windows(
    grammar: CompiledGrammar, stream: str | bytes, *, visl: bool = False
) -> Iterator[list[Cohort]]:
    """The windows of an Apertium or VISL stream, as the grammar delimits them. No rule is applied."""
    image = image_of(grammar)
    options = settle(image, {"stream": "visl" if visl else "apertium"}) | {"rules": ()}
    session = Session(image, options, records=True)
    prefix = model_of(grammar).mapping_prefix
    for chunk in chunks_of(stream):
        session.feed(chunk)
        yield from finished_windows(session, prefix)
    session.finish()
    yield from finished_windows(session, prefix)


def finished_windows(session: Session, prefix: str) -> list[list[Cohort]]:
    """Take the windows that a session has finished, without the text between their words."""
    windows = [
        marked([replace(cohort, text="", wordbound="") for cohort in window], prefix)
        for window in Builder(None).windows(session.records)
    ]
    session.records.clear()
    return windows


def contents(cohort: Cohort) -> set[tuple[frozenset[str], ...]]:
    """What a stream shows of the readings, apart from order and repeats."""
    hidden = {f'"<{cohort.wordform}>"'}

    def shown(level: cohorts.Reading) -> frozenset[str]:
        return frozenset([f'"{level.baseform or cohort.wordform}"', *level.tags]) - hidden

    return {tuple(map(shown, (each, *each.subreadings))) for each in unmarked(cohort).readings}
