"""Write a model in foma's own file format, which pyfoma loads too. pyfoma has no reader of AT&T text."""

from __future__ import annotations

_UNKNOWN = 2  # a property that foma works out when it needs it


def att_to_foma(att: str, name: str = "analyzer") -> str:
    """`att` is as `to_att` writes it: unweighted, with the states numbered from 0 without a gap."""
    numbers = {"@0@": 0}  # 1 and 2 are foma's wildcards
    arcs: dict[int, list[str]] = {}
    finals: set[int] = set()
    for line in att.split("\n")[:-1]:
        source, *arc = line.split("\t")
        if arc:
            upper, lower = (numbers.setdefault(symbol, len(numbers) + 2) for symbol in arc[1:])
            arcs.setdefault(int(source), []).append(f"{upper} {lower} {arc[0]}")
        else:
            finals.add(int(source))
    states = max((0, *arcs, *finals)) + 1
    rows = [
        f"{state} {arc} {int(state in finals)}"
        for state in range(states)
        for arc in arcs.get(state, ["-1 -1"])
    ]
    rows.append("-1 -1 -1 -1 -1")
    # Tapes, arcs, states, rows, final states, paths (-3: not counted), five properties, more of them, a name.
    counts = (2, sum(map(len, arcs.values())), states, len(rows), len(finals), -3, *[_UNKNOWN] * 5, _UNKNOWN)
    head = ["##foma-net 1.0##", "##props##", " ".join(map(str, counts)) + f" {name}"]
    sigma = [f"{number} {symbol if number else '@_EPSILON_SYMBOL_@'}" for symbol, number in numbers.items()]
    return "\n".join([*head, "##sigma##", *sigma, "##states##", *rows, "##end##\n"])
