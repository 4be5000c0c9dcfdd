# The paths that match an input. Going forward keeps one node for each state and position, so a pattern
# that matches both cases of every letter costs no more than a word. Output is only spelt on the way
# back, for the paths that won.

from libc.stdlib cimport qsort
from libc.string cimport memcmp

cdef enum:
    MAX_EDGES = 2_000_000
    MAX_STEPS = 20_000_000
    MAX_PATHS = 16_384
    MAX_FOLDED_PATHS = 1024

# Which arcs a capital follows. Following both doubles the paths at each letter of [A-Za-z]+.
cdef enum Folding:
    BOTH_CASES
    CAPITAL_FIRST  # the small letter only where the state has no arc for the capital
    SMALL_FIRST

# Edges are numbered from 1, so that 0 ends a list.
ctypedef struct Node:
    uint32_t state
    uint32_t edges  # those that end here
    uint32_t on_path

ctypedef struct Edge:
    uint32_t source  # a node
    uint32_t output
    uint32_t folded  # it read a capital as a small letter
    uint32_t sibling

ctypedef struct Result:
    const uint8_t* text
    size_t size


cdef int compare_results(const void* a, const void* b) noexcept nogil:
    cdef const Result* x = <const Result*>a
    cdef const Result* y = <const Result*>b
    cdef int order = memcmp(x.text, y.text, min(x.size, y.size))
    return order if order else (x.size > y.size) - (x.size < y.size)


@cython.final
cdef class Lattice:
    cdef Transducer fst
    cdef bint generates
    cdef uint32_t leads  # the flag of the states that are worth a visit
    cdef Ints node_store, edge_store, path, ends, order
    cdef Ints node_of  # for a state, its node in the last level if that node agrees, else rubbish
    cdef size_t nodes, edges, start_nodes, start_edges
    cdef size_t level  # the first node of the last level
    cdef uint32_t flags  # of all the states of the last level
    cdef Text spelt
    cdef Folding folding

    def __cinit__(self, Transducer fst not None, bint generates):
        self.fst, self.generates = fst, generates
        self.leads = LEADS_TO_FORM if generates else LEADS_TO_ANALYSIS
        self.node_store, self.edge_store, self.node_of = Ints(3 * 64), Ints(4 * 64), Ints(fst.states)
        self.path, self.ends, self.order, self.spelt = Ints(), Ints(), Ints(), Text()
        self.nodes = self.edges = 1
        self.close()
        self.start_nodes, self.start_edges = self.nodes, self.edges

    cdef inline Node* node(self, size_t number) noexcept:
        return <Node*>self.node_store.at + number

    cdef inline Edge* edge(self, size_t number) noexcept:
        return <Edge*>self.edge_store.at + number

    cdef inline void restart(self, Folding folding) noexcept:
        self.nodes, self.edges, self.level = self.start_nodes, self.start_edges, 0
        self.folding = folding

    cdef int resume(self, const uint32_t* states, size_t count) except -1:
        """Make these states the last level. No paths lead to them, so nothing can be spelt."""
        cdef uint32_t state
        self.restart(BOTH_CASES)
        self.level = self.nodes
        for state in states[:count]:
            if 4 * self.edges == self.edge_store.capacity:
                self.make_room()
            self.node(self.nodes)[0] = Node(state, 0, 0)
            self.nodes += 1
            self.edges += 1
        return 0

    cdef int make_room(self) except -1:
        if self.edges >= MAX_EDGES:
            raise LimitError(f"its lookup takes more than the limit of {<long>MAX_EDGES:,} arcs")
        self.edge_store.grow(8 * self.edges)
        self.node_store.grow(self.edge_store.capacity // 4 * 3)  # there are never more nodes than edges
        return 0

    cdef inline int follow(self, size_t source, size_t arc, uint32_t output, bint folded) except -1:
        cdef uint32_t state = self.fst.targets[arc], flags = self.fst.flags[state]
        if not flags & self.leads:
            return 0
        if 4 * self.edges == self.edge_store.capacity:
            self.make_room()
        cdef size_t number = self.node_of.at[state]
        if not self.level <= number < self.nodes or self.node(number).state != state:
            number = self.node_of.at[state] = self.nodes
            self.node(number)[0] = Node(state, 0, 0)
            self.nodes += 1
            self.flags |= flags
        self.edge(self.edges)[0] = Edge(source, output, folded, self.node(number).edges)
        self.node(number).edges = self.edges
        self.edges += 1
        return 0

    cdef inline int read(self, size_t source, uint32_t symbol, bint folded) except -1:
        """Follow the arcs for `symbol` from a node, and say whether there were any."""
        cdef uint32_t state = self.node(source).state
        cdef size_t arc, past = self.fst.first[state + 1], before = self.edges
        if self.generates:
            for arc in range(self.fst.first[state], past):
                if self.fst.analysis[arc] == symbol:
                    self.follow(source, arc, self.fst.surface[arc], folded)
        else:
            arc = self.fst.find(state, symbol) if symbol else self.fst.first[state]
            while arc < past and self.fst.surface[arc] == symbol:
                self.follow(source, arc, self.fst.analysis[arc], folded)
                arc += 1
        return self.edges > before

    cdef inline int close(self) except -1:
        cdef size_t source = self.level
        cdef const uint32_t* first
        while source < self.nodes:
            first = self.fst.first + self.node(source).state
            if self.generates or (first[0] < first[1] and not self.fst.surface[first[0]]):
                self.read(source, 0, False)
            source += 1
        return 0

    cdef int step(self, uint32_t symbol) except -1:
        """Read a symbol, and a capital also as its small letter. Say whether any path goes on."""
        cdef size_t source, previous = self.level
        cdef uint32_t small = symbol
        self.level, self.flags = self.nodes, 0
        if not symbol:
            return False
        if symbol < FIRST_TAG and character(symbol).kind & UPPER:
            small = character(symbol).lower
        for source in range(previous, self.level):
            if small == symbol:
                self.read(source, symbol, False)
            elif self.folding == SMALL_FIRST:
                if not self.read(source, small, True):
                    self.read(source, symbol, False)
            elif not self.read(source, symbol, False) or self.folding == BOTH_CASES:
                self.read(source, small, True)
        self.close()
        return self.nodes > self.level

    cdef int spell(self, bint first_upper, bint all_upper) except -1:
        """Add the output of `path`, which runs backwards. A path that folded gives the capitals back."""
        cdef size_t i
        cdef uint32_t symbol
        cdef bint folded = False
        if first_upper or all_upper:
            for i in range(self.path.size):
                folded |= self.edge(self.path.at[i]).folded
        first_upper, all_upper = first_upper and folded, all_upper and folded
        for i in range(self.path.size, 0, -1):
            symbol = self.edge(self.path.at[i - 1]).output
            if not symbol:
                continue
            if (first_upper or all_upper) and symbol != c"~":  # ~ marks a word for post-generation
                if symbol < FIRST_TAG:
                    symbol = character(symbol).upper
                first_upper = False
            self.fst.write(self.spelt, symbol)
        return self.ends.push(self.spelt.size)

    cdef int collect(self, size_t limit, bint first_upper, bint all_upper) except -1:
        """Spell the paths to the final nodes of the last level. Say whether they were within the limits."""
        cdef size_t last, edge, source, steps = 0
        cdef uint32_t final = GENERATES if self.generates else SECTIONS
        self.spelt.size = self.ends.size = self.path.size = 0
        for last in range(self.start_nodes):
            self.node(last).on_path = False  # a call that gave up may have left some
        for last in range(self.level, self.nodes):
            if not self.fst.flags[self.node(last).state] & final:
                continue
            edge, self.node(last).on_path = self.node(last).edges, True
            while edge or self.path.size:
                steps += 1
                if steps > MAX_STEPS or self.ends.size > limit:
                    return False
                if not edge:
                    self.path.size -= 1
                    edge = self.path.at[self.path.size]
                    self.node(self.edge(edge).source).on_path = False
                    edge = self.edge(edge).sibling
                    continue
                source = self.edge(edge).source
                if self.node(source).on_path:  # a loop that reads nothing would never end
                    edge = self.edge(edge).sibling
                    continue
                self.path.push(edge)
                self.node(source).on_path = True
                if source:
                    edge = self.node(source).edges
                else:
                    self.spell(first_upper, all_upper)
                    edge, steps = 0, steps + self.path.size
            self.node(last).on_path = False
        return True

    cdef Result* sorted_results(self) except NULL:
        """Sort what was spelt, drop the repeats, and leave their count in `ends.size`."""
        cdef size_t i, start = 0, count = 0
        self.order.size = 0
        cdef Result* results = <Result*>self.order.extend(self.ends.size * sizeof(Result) // 4)
        for i in range(self.ends.size):
            results[i] = Result(self.spelt.at + start, self.ends.at[i] - start)
            start = self.ends.at[i]
        if self.ends.size > 1:
            qsort(results, self.ends.size, sizeof(Result), compare_results)
        for i in range(self.ends.size):
            if not count or compare_results(results + count - 1, results + i):
                results[count] = results[i]
                count += 1
        self.ends.size = count
        return results

    cdef Result* run(self, const uint32_t* word, size_t size, bint first_upper, bint all_upper) except NULL:
        """The outputs for a whole input, escaped as in a stream. Their count is left in `ends.size`."""
        cdef size_t attempt, i
        for attempt in range(4):
            self.restart(<Folding>(attempt % 3))
            for i in range(size):
                if not self.step(word[i] & SYMBOL):
                    break
            if self.collect(MAX_PATHS if attempt else MAX_FOLDED_PATHS, first_upper, all_upper):
                if self.ends.size or self.folding == BOTH_CASES:
                    return self.sorted_results()
        raise LimitError(f"it has more than the limit of {<long>MAX_PATHS:,} paths through the analyzer")

    def apply(self, list symbols not None, bint first_upper, bint all_upper):
        cdef Ints codes = Ints()
        for symbol in symbols:
            codes.push(symbol)
        cdef Result* results = self.run(codes.at, codes.size, first_upper, all_upper)
        return [(<char*>results[i].text)[:results[i].size].decode() for i in range(self.ends.size)]
