# cython: annotation_typing=False, infer_types=True, boundscheck=True, wraparound=True
"""Places the circuit's bits, and writes its nodes into the image.

The runner evaluates the circuit in one long row of bits:

    | the class | first needs | second needs | vetoes |

A node that turns true sets its *marks* in that row, and so do all the unions above it. A gate has a bit in
each of the last three parts, which its inputs mark. So three words tell which of 64 gates hold.
cython_ext/runner/matching/classes.pxi is the other side.

A profile has the first bits of its readings' classes three times over: for the planes SEEN, EVERY and FIRST.
"""

from __future__ import annotations

from fomacg_py.compiler.circuit import EVERY, FIRST, NEVER, READING, SEEN, Circuit, probe_of
from fomacg_py.compiler.tables import Tables


def whole_words(bits: int) -> int:
    return (bits + 63) // 64 * 64


class Wiring:
    def __init__(self, circuit: Circuit, tables: Tables) -> None:
        self.bit_of: dict[int, int] = {}  # of a node, in the runner's row and so in a class
        self.address_of: dict[int, int] = {}  # of a probe, in a profile
        self.row_of: dict[int, int] = {}  # of a node, in the image. Nodes that nothing needs have none.
        self._nodes = circuit.nodes()
        self._lexical = circuit.lexical
        self._place_bits(circuit.planes)
        self._unions: dict[int, list[int]] = {}  # of each node, those that have it as an input
        self._users: dict[int, list[int]] = {}  # the same for gates
        self._marks: dict[int, list[int]] = {}
        gates = self._trace_back()
        kept = self._number_nodes()
        self._write_gates(tables, gates)
        self._write_nodes(tables, kept)

    def _place_bits(self, planes: dict[int, int]) -> None:
        by_plane: list[list[int]] = [[], [], [], []]
        for node in sorted(sorted(planes), key=self._lexical.__contains__):
            by_plane[planes[node]].append(node)
        ends = []
        for nodes in by_plane:
            for node in nodes:
                self.bit_of[node] = len(self.bit_of)
            ends.append(whole_words(len(self.bit_of)))
        self.first_bits = ends[FIRST]
        self.every_bits = ends[EVERY]
        self.seen_bits = ends[SEEN]
        self.class_bits = ends[READING]
        self.profile_bits = self.seen_bits + self.every_bits + self.first_bits
        starts = (self.seen_bits + self.every_bits, self.seen_bits, 0)
        for plane in (FIRST, EVERY, SEEN):
            for nodes in by_plane[: plane + 1]:
                for node in nodes:
                    self.address_of[probe_of(plane, node)] = starts[plane] + self.bit_of[node]

    def _trace_back(self) -> list[int]:
        """Find who uses each node that a bit depends on. Gives the gates, in their order."""
        bit_of, unions, users = self.bit_of, self._unions, self._users
        gates = []
        for node in range(len(self._nodes) - 1, NEVER, -1):
            inputs, needs, vetoes = self._nodes[node]
            if not inputs or not (node in bit_of or node in unions or node in users):
                continue
            if needs:
                gates.append(node)
            above = users if needs else unions
            for source in inputs + vetoes:
                if source in above:
                    above[source].append(node)
                else:
                    above[source] = [node]
        gates.reverse()
        return gates

    def _number_nodes(self) -> list[int]:
        """Words that are in the same lists share an atom, and so give their readings one class."""
        kept: list[int] = []
        twins: dict[tuple[int, ...], int] = {}
        pinned = {*range(NEVER + 1), *self.bit_of, *self._users}
        for node in sorted(pinned.union(self._unions)):
            row = len(kept)
            if node not in pinned and not self._nodes[node][0]:
                row = twins.setdefault(tuple(self._unions[node]), row)
            if row == len(kept):
                kept.append(node)
            self.row_of[node] = row
        return kept

    def _write_gates(self, tables: Tables, gates: list[int]) -> None:
        marks = self._marks
        self.gate_bits = whole_words(len(gates))
        self.circuit_bits = self.class_bits + 3 * self.gate_bits
        for node, bit in self.bit_of.items():
            marks[node] = [bit]
        for bit, gate in enumerate(gates, self.class_bits):
            _, needs, vetoes = self._nodes[gate]
            marks.setdefault(needs[0], []).append(bit)
            marks.setdefault(needs[len(needs) - 1], []).append(bit + self.gate_bits)
            for veto in vetoes:
                marks.setdefault(veto, []).append(bit + 2 * self.gate_bits)
        tables.extend("gates", [self.row_of[gate] for gate in gates])

    def _write_nodes(self, tables: Tables, kept: list[int]) -> None:
        cells = tables.cells["nodes"]
        marks = tables.cells["marks"]
        links = tables.cells["links"]
        row_of = self.row_of
        for node in kept:
            own = self._marks.get(node, ())
            unions = self._unions.get(node, ())
            users = self._users.get(node, ())
            cells += (len(marks), len(own), len(links), len(unions), len(links) + len(unions), len(users))
            marks += own
            for above in unions:
                links.append(row_of[above])
            for above in users:
                links.append(row_of[above])
