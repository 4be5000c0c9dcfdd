"""Regular expressions with ICU's meaning, matched many at a time.

This is the Python face of cython_ext/patterns, which has the compiler and the matcher.
"""

from fomacg_py.patterns._matcher import LoadedProgram, fault_in, write_program

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

__all__ = ["PatternSet", "check", "compile_patterns"]

_VERSION_1 = b"FPAT\1\0\0\0"


def check(pattern: str) -> str | None:
    """The fault in an ICU pattern, or None."""
    return fault_in(pattern)


def compile_patterns(patterns: "Sequence[tuple[str, bool]]") -> bytes:
    """Compile (pattern, ignore_case) pairs to one program. Raises GrammarError for a faulty pattern."""
    return write_program(patterns)


class PatternSet:
    """Patterns that are matched together: (pattern, ignore_case) pairs, or a compiled program.

    Without `use_filter` they are tried one at a time, which is slower and gives the same results.
    """

    def __init__(self, patterns: "Sequence[tuple[str, bool]] | bytes", *, use_filter: bool = True) -> None:
        if isinstance(patterns, bytes) and patterns.startswith(_VERSION_1):
            from fomacg_py.patterns.version1 import patterns_of

            patterns = patterns_of(patterns)
        program = patterns if isinstance(patterns, bytes) else compile_patterns(patterns)
        self._program = LoadedProgram(program, use_filter)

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
