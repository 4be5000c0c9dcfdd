from array import array
from typing import TypeAlias, final

ANY: int
CAREFUL: int
FIRST: int
MOST_READINGS: int

_Word: TypeAlias = tuple[int, list[tuple[int, int]], tuple[float, ...], list[int]]
_Tests: TypeAlias = tuple[tuple[int, int, int, bool], ...]

@final
class Search:
    def __init__(
        self,
        words: list[_Word],
        windows: list[list[tuple[int, int]]],
        set_costs: array[float],
        places: list[tuple[int, tuple[int, int] | None]],
        place_costs: array[float],
        negation_cost: float,
    ) -> None: ...
    def reset(self) -> None: ...
    def alive(self) -> list[int]: ...
    def apply(self, rule: tuple[bool, int, int, _Tests]) -> list[tuple[int, int, int]]: ...
    def aim(self, goal: dict[str, float]) -> None: ...
    def worth(self, number: int, alive: int) -> float: ...
    def best_rule(self, select: bool, target: int, band: int) -> tuple[float, _Tests] | None: ...
