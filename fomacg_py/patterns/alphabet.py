"""Numbers the sets of a program, and sorts characters into the classes that no pattern tells apart."""

from fomacg_py.patterns.charsets import END, EVERYTHING, CharSet


class Alphabet:
    def __init__(self) -> None:
        self.sets: dict[CharSet, int] = {EVERYTHING: 0}

    def number(self, chars: CharSet) -> int:
        return self.sets.setdefault(chars, len(self.sets))

    def partition(self, also_apart: list[CharSet]) -> tuple[list[int], list[int], list[int]]:
        """Return where each run of characters starts, each run's class, and each set as a mask of classes."""
        switches = {0: 0}
        for number, chars in enumerate([*self.sets, *also_apart]):
            bit = 1 << number
            for edge in chars:
                switches[edge] = switches.get(edge, 0) ^ bit
        switches.pop(END)
        starts = sorted(switches)
        classes: dict[int, int] = {}
        run_classes = []
        inside = 0
        for start in starts:
            inside ^= switches[start]
            run_classes.append(classes.setdefault(inside, len(classes)))
        masks = [0] * len(self.sets)
        for inside, number in classes.items():
            inside &= (1 << len(masks)) - 1
            while inside:
                member = inside.bit_length() - 1
                masks[member] |= 1 << number
                inside ^= 1 << member
        return starts, run_classes, masks
