"""Reads a program of version 1, which the first release wrote, back into patterns.

It stores each pattern's source but not whether case is ignored. So the patterns are spelled anew from their
backtracking instructions, in which that is explicit. An instruction has its operation in the top byte and
its argument below. A set is stored as bits for classes of characters, and a class as runs of code points.
"""

import struct
from enum import IntEnum

from fomacg_py.base.errors import FormatError
from fomacg_py.patterns._matcher import fault_in

Op = IntEnum(
    "Op",
    "MATCH CHAR FOLD FOLD_MORE SET START END LAST_LINE_END BOUNDARY NO_BOUNDARY JUMP SPLIT SPLIT_LAZY OPEN "
    "CLOSE REFERENCE REFERENCE_FOLD SPAN SPAN_LAZY SPAN_POSSESSIVE ENTER LOOP LOOP_LAZY ATOMIC AHEAD "
    "NOT_AHEAD BEHIND NOT_BEHIND",
    start=0,
)

_HEADER_WORDS = 14
_PATTERN_WORDS = 5
_BOUNDS_WORDS = 4
_OPERATION_UNIT = 1 << 24
_UNBOUNDED = 0xFFFFFFFF
_CODE_POINTS = 0x110000

_FIXED = {
    Op.START: r"\A",
    Op.END: r"\z",
    Op.LAST_LINE_END: r"\Z",
    Op.BOUNDARY: r"\b",
    Op.NO_BOUNDARY: r"\B",
    Op.CLOSE: ")",
    Op.ENTER: "(?:",
    Op.ATOMIC: "(?>",
    Op.AHEAD: "(?=",
    Op.NOT_AHEAD: "(?!",
    Op.BEHIND: "(?<=",
    Op.NOT_BEHIND: "(?<!",
}
_OPENS_BODY = (Op.ATOMIC, Op.AHEAD, Op.NOT_AHEAD, Op.BEHIND, Op.NOT_BEHIND)  # which a MATCH closes
_GREED = {Op.SPAN_LAZY: "?", Op.LOOP_LAZY: "?", Op.SPAN_POSSESSIVE: "+"}


def patterns_of(program: bytes) -> list[tuple[str, bool]]:
    """Patterns that match as those of the program do."""
    try:
        stored = _Program(program)
        return [(stored.spell(start, groups), False) for start, groups in stored.patterns]
    except struct.error:
        raise FormatError("the compiled regular expressions are cut off") from None
    except (IndexError, ValueError):
        raise FormatError("the compiled regular expressions are damaged") from None


def _character(point: int) -> str:
    return f"\\x{{{point:x}}}"


class _Program:
    def __init__(self, data: bytes) -> None:
        self._data = data
        self._offset = 0
        _, _, patterns, code, bounds, runs, classes, sets, nodes, arcs, text, *_ = self._read(_HEADER_WORDS)
        self.patterns = [self._read(_PATTERN_WORDS)[:2] for _ in range(patterns)]
        self._code = [(Op(word // _OPERATION_UNIT), word % _OPERATION_UNIT) for word in self._read(code)]
        self._last_split_to = {target: at for at, (op, target) in enumerate(self._code) if op is Op.SPLIT}
        self._bounds = [self._read(_BOUNDS_WORDS) for _ in range(bounds)]
        self._run_starts = (*self._read(runs), _CODE_POINTS)
        self._run_classes = self._read(runs)
        self._sets = [self._read(max(classes - 1, 0) // 32 + 1) for _ in range(sets)]
        self._read(nodes + 1 + 2 * arcs + (text + 3) // 4)  # the automaton and the sources are not needed

    def _read(self, count: int) -> tuple[int, ...]:
        words = struct.unpack_from(f"<{count}I", self._data, self._offset)
        self._offset += 4 * count
        return words

    def _set(self, number: int) -> str:
        ranges = [
            f"{_character(self._run_starts[run])}-{_character(self._run_starts[run + 1] - 1)}"
            for run, kind in enumerate(self._run_classes)
            if self._sets[number][kind // 32] >> kind % 32 & 1
        ]
        return f"[{''.join(ranges)}]" if ranges else r"[^\x00-\x{10ffff}]"

    def _quantifier(self, operation: Op, bounds: int) -> str:
        least, most, _, _ = self._bounds[bounds]
        # A loop that may be skipped has a SPLIT before it, which is spelled by itself.
        if operation in (Op.LOOP, Op.LOOP_LAZY):
            least = max(least, 1)
        return f"{{{least},{'' if most == _UNBOUNDED else most}}}{_GREED.get(operation, '')}"

    def _piece(self, place: int) -> str:
        """The spelling of an instruction that can be read alone."""
        operation, argument = self._code[place]
        if operation is Op.CHAR:
            return _character(argument)
        if operation in (Op.FOLD, Op.FOLD_MORE):
            opener = "" if self._code[place - 1][0] is Op.FOLD_MORE else "(?i:"
            return opener + _character(argument) + (")" if operation is Op.FOLD else "")
        if operation is Op.SET:
            return self._set(argument)
        if operation in (Op.REFERENCE, Op.REFERENCE_FOLD):
            return f"(?{'i' if operation is Op.REFERENCE_FOLD else ''}:\\{argument + 1})"
        if operation in (Op.SPAN, Op.SPAN_LAZY, Op.SPAN_POSSESSIVE):
            return self._set(self._bounds[argument][2]) + self._quantifier(operation, argument)
        if operation in (Op.LOOP, Op.LOOP_LAZY):
            return ")" + self._quantifier(operation, argument)
        return _FIXED[operation]

    def spell(self, place: int, groups: int) -> str:
        text = ""
        closers: dict[int, str] = {}  # what is due before each instruction, innermost first
        bodies = opened = 0
        while True:
            text += closers.pop(place, "")
            operation, argument = self._code[place]
            if operation is Op.MATCH and not bodies:
                break
            if operation is Op.MATCH:
                text += ")"
                bodies -= 1
            elif operation is Op.OPEN:
                text += self._lost_groups(argument - opened) + "("
                opened = argument + 1
            elif operation is Op.JUMP:
                text += "|"
            elif operation in (Op.SPLIT, Op.SPLIT_LAZY):
                text += self._split(place, closers)
            else:
                text += self._piece(place)
                bodies += operation in _OPENS_BODY
            place += 1
        text += self._lost_groups(groups - opened)
        if fault := fault_in(text):
            raise ValueError(fault)
        return text

    def _split(self, place: int, closers: dict[int, str]) -> str:
        """Open an alternative, which ends in a JUMP, or something optional."""
        operation, target = self._code[place]
        last, end = self._code[target - 1]
        if last is not Op.JUMP or self._last_split_to.get(target) != place:
            closer = ")??" if operation is Op.SPLIT_LAZY else ")?"
            end = target
        elif self._code[place - 1] == (Op.JUMP, end):
            return ""  # one more alternative in the same brackets
        else:
            closer = ")"
        closers[end] = closer + closers.get(end, "")
        return "(?:"

    def _lost_groups(self, count: int) -> str:
        """Groups under {0} have numbers, but no instructions."""
        if count > len(self._data):
            raise ValueError("more groups than their brackets would have room for")
        return "(){0}" * count
