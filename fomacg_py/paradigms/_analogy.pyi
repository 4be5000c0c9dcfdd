from collections.abc import Sequence

FEATURE_NAMES: tuple[str, ...]
LEMMA: str

class Changes: ...

class Lexeme:
    def __init__(self, forms: dict[str, str], changes: Changes) -> None: ...

class Weighting:
    def __init__(self, head: Sequence[float], tail: Sequence[float], both: Sequence[float]) -> None: ...

class Ballot:
    def __init__(
        self, word: Lexeme, start: str, source: str, target: str, agreements: dict[Lexeme, object]
    ) -> None: ...
    def count(
        self, voters: list[Lexeme], weights: Weighting
    ) -> tuple[dict[str, float], dict[str, float]]: ...
    def judge(self, voters: list[Lexeme], answer: str) -> list[tuple[bytes, tuple[bool | None, ...]]]: ...
