# The arrays of a stored analyzer, and the check that makes them safe to use. docs/formats.md has the layout.

from fomacg_py.base.errors import FormatError

cdef enum:
    MAX_NODE_INTS = 1 << 29  # an edge's label keeps three bits for itself
    MAX_STATE_ARCS = (1 << 24) - 1

# A row of the two tables of weights: an output symbol or a final state, and its weight.
ctypedef packed struct Weighted:
    uint32_t subject
    double weight

ctypedef struct Columns:
    size_t states, arcs, weighted_symbol_count, weighted_final_count
    const uint32_t* first  # state s has the arcs from first[s] up to first[s + 1]
    const uint32_t* surface
    const uint32_t* analysis
    const uint32_t* targets
    const uint8_t* flags
    const Weighted* weighted_symbols
    const Weighted* weighted_finals  # by rising state


cdef int find_columns(Columns* stored, const uint8_t* start, size_t size) except -1:
    """`stored` has its counts already."""
    cdef size_t weights = stored.weighted_symbol_count + stored.weighted_final_count
    cdef size_t needed = 4 + 5 * stored.states + 12 * stored.arcs + sizeof(Weighted) * weights
    if not stored.states or stored.states + 3 * stored.arcs >= MAX_NODE_INTS or needed > size:
        raise FormatError("its arrays do not fit in it")
    if <size_t>start % 4:
        raise ValueError("the arrays must be aligned")
    stored.first = <const uint32_t*>start
    stored.surface = stored.first + stored.states + 1
    stored.analysis = stored.surface + stored.arcs
    stored.targets = stored.analysis + stored.arcs
    stored.flags = <const uint8_t*>(stored.targets + stored.arcs)
    stored.weighted_symbols = <const Weighted*>(stored.flags + stored.states)
    stored.weighted_finals = stored.weighted_symbols + stored.weighted_symbol_count
    return 0


cdef int check_states(const Columns* stored) except -1:
    cdef const uint32_t* first = stored.first
    cdef size_t state, row
    if first[0] != 0 or first[stored.states] != stored.arcs:
        raise FormatError("its states do not cover its arcs")
    for state in range(stored.states):
        if first[state + 1] < first[state] or first[state + 1] - first[state] > MAX_STATE_ARCS:
            raise FormatError(f"the arcs of state {state} are out of range")
    for row in range(stored.weighted_final_count):
        if stored.weighted_finals[row].subject >= stored.states:
            raise FormatError("a final weight belongs to no state")
    return 0


cdef inline int check_arc(const Columns* stored, size_t arc, size_t symbols) except -1:
    """`symbols` is the number after that of the last tag."""
    cdef uint32_t surface = stored.surface[arc], analysis = stored.analysis[arc]
    if stored.targets[arc] >= stored.states:
        raise FormatError(f"arc {arc} leads to no state")
    if analysis >= FIRST_WEIGHTED:
        if analysis - FIRST_WEIGHTED >= stored.weighted_symbol_count:
            raise FormatError(f"arc {arc} has a weight that is not listed")
        analysis = stored.weighted_symbols[analysis - FIRST_WEIGHTED].subject
    if max(surface, analysis) >= symbols or is_surrogate(surface) or is_surrogate(analysis):
        raise FormatError(f"arc {arc} has a symbol that is neither a character nor a tag")
    return 0
