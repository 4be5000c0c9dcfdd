"""Regular expressions with ICU's meaning, matched many at a time.

The runner imports this package at start-up, so the compiler is loaded only when it is called.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

__all__ = ["PatternSet", "check", "compile_patterns"]


def check(pattern: str) -> str | None:
    """The fault in an ICU pattern, or None."""
    from fomacg_py.patterns.parser import fault_in

    return fault_in(pattern)


def compile_patterns(patterns: "Sequence[tuple[str, bool]]") -> bytes:
    """Compile (pattern, ignore_case) pairs to one program. Raises GrammarError for a faulty pattern."""
    from fomacg_py.patterns.program import assemble

    return assemble(patterns)


class PatternSet:
    """Patterns that are matched together: (pattern, ignore_case) pairs, or a compiled program."""

    def __init__(self, patterns: "Sequence[tuple[str, bool]] | bytes") -> None:
        from fomacg_py.patterns._matcher import LoadedProgram

        self._program = LoadedProgram(patterns if isinstance(patterns, bytes) else compile_patterns(patterns))

    def __len__(self) -> int:
        return len(self._program)

    def matching(self, text: str) -> list[int]:
        """The ascending numbers of the patterns that are found in `text`."""
        return self._program.matching(text.encode("utf-8", "surrogatepass"))

    def search(self, pattern: int, text: str) -> list[str | None] | None:
        """The groups of the first match, from group 1 on and None where unset; None if there is no match."""
        data = text.encode("utf-8", "surrogatepass")
        spans = self._program.search(pattern, data)
        if spans is None:
            return None
        return [
            None if start < 0 else data[start:end].decode("utf-8", "surrogatepass") for start, end in spans
        ]
