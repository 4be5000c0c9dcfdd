"""One progress bar for work that comes in stages."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeAlias

from tqdm import tqdm

Advance: TypeAlias = Callable[[float], object]  # is told each further part of a stage, from 0 to 1 in all
Stage: TypeAlias = Callable[[str, float], Advance]  # begins the stage with this name and part of the whole


@contextmanager
def progress_bar(shown: bool | None = None) -> Iterator[Stage]:
    """By default it shows where standard error is a terminal."""
    layout = "{desc:<20}{percentage:3.0f}%|{bar}| {elapsed}"
    hidden = None if shown is None else not shown
    with tqdm(total=1, bar_format=layout, leave=False, disable=hidden) as bar:
        begun = 0.0

        def stage(name: str, part: float) -> Advance:
            nonlocal begun
            bar.n = begun
            begun = min(begun + part, 1)
            bar.set_description_str(name)
            return lambda done: bar.update(min(done * part, begun - bar.n))

        yield stage
