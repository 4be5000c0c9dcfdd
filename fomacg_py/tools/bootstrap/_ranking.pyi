from array import array
from typing import final

EVIDENCE: tuple[str, ...]
KINDS: tuple[str, ...]

@final
class Lessons:
    def __len__(self) -> int: ...
    def fit(self, weights: array[float], order: list[int], rate: float) -> None: ...

@final
class Ranker:
    def __init__(self, rows: list[tuple[str, str, str, int, int]]) -> None: ...
    def rank(
        self,
        form: str,
        opening: bool,
        weights: array[float],
        least: float,
        listed: list[tuple[str, str]] | None = None,
    ) -> list[tuple[float, str, str, bool]]: ...
    def teach(
        self, lessons: Lessons, form: str, opening: bool, lemma: str, tags: str, count: int
    ) -> None: ...
