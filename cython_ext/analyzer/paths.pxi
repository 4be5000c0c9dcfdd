# Spells the paths that won. It goes backwards from the final members of a word's last level, along the edges
# that levels.pxi kept, so the many paths that died on the way cost nothing.

from libc.math cimport INFINITY, isnan

cdef enum:
    MAX_STEPS = 20_000_000
    AFTER_JOIN = 1 << 30  # in a key: the paths that start a new part come after those that go on

# How the capitals of the word go back on the output of a path that read a stand-in.
ctypedef struct Capitals:
    bint first
    bint every

# What is known of a path while the buffers still grow.
ctypedef packed struct Spelt:
    uint32_t text_end
    uint32_t key_end
    double weight


@cython.final
cdef class Paths:
    cdef Manner manner
    cdef Transducer fst
    cdef Levels levels
    cdef Capitals capitals
    cdef Ints path  # edges, from the final member backwards
    cdef uint32_t final
    cdef size_t word_length
    cdef Text text
    cdef Ints keys, spelt
    cdef size_t count, steps

    def __cinit__(self, Manner manner not None):
        self.manner = manner
        self.fst = manner.fst
        self.path, self.keys, self.spelt = Ints(), Ints(), Ints()
        self.text = Text()

    cdef int begin(self, Levels levels, size_t word_length, Capitals capitals) except -1:
        self.levels = levels
        self.word_length = word_length
        self.capitals = capitals
        self.text.size = self.keys.size = self.spelt.size = self.count = self.steps = 0
        return 0

    cdef int add_all(self, uint32_t final, size_t limit) except -1:
        """Spell each path to a member of the last level. Say whether they were within the limits."""
        cdef Levels levels = self.levels
        cdef size_t number = levels.member(final).edges  # the edge to try next, or 0 to turn back
        cdef Edge* edge
        self.final = final
        self.path.size = 0
        while number or self.path.size:
            self.steps += 1
            if self.steps > MAX_STEPS or self.count > limit:
                return False
            if not number:
                self.path.size -= 1
                number = levels.edge(self.path.at[self.path.size]).sibling
                continue
            edge = levels.edge(number)
            if levels.may_loop and not edge.label & READS and self.would_loop(edge.source):
                number = edge.sibling
                continue
            self.path.push(number)
            if edge.source:
                number = levels.member(edge.source).edges
            else:  # member 0 is the start
                self.spell()
                self.steps += self.path.size
                number = 0
        return True

    cdef inline Edge* edge_at(self, size_t depth) noexcept:
        return self.levels.edge(self.path.at[depth])

    cdef inline uint32_t marks_before(self, Edge* edge) noexcept:
        return self.levels.member(edge.source).marks

    cdef bint would_loop(self, uint32_t member) noexcept:
        """Whether the path comes to this member again with nothing read. Such a loop would never end."""
        cdef size_t depth
        for depth in reversed(range(self.path.size)):
            self.steps += 1
            if self.edge_at(depth).source == member:
                return True
            if self.edge_at(depth).label & READS:
                return False
        return member == self.final

    cdef int spell(self) except -1:
        """Write the output of the path, which has come to the start."""
        cdef Capitals capitals = Capitals(False, False)
        cdef double weight = 0
        cdef size_t depth
        cdef uint32_t arc, symbol
        cdef Edge* edge
        if self.capitals.first or self.capitals.every:
            for depth in range(self.path.size):
                if self.edge_at(depth).label & STOOD_IN:
                    capitals = self.capitals
        for depth in reversed(range(self.path.size)):
            edge = self.edge_at(depth)
            arc = edge.label & ARC
            if arc == JOIN:
                self.text.byte(c"+")
                continue
            if self.levels.joins and not edge.label & READS and self.levels.is_mute(self.marks_before(edge)):
                continue
            weight += self.fst.weight(arc)
            symbol = self.manner.output(arc)
            if not symbol:
                continue
            if (capitals.first or capitals.every) and symbol != c"~":  # ~ marks a word for post-generation
                capitals.first = False
                if symbol < FIRST_TAG:
                    symbol = character(symbol).upper
            if symbol != self.manner.left_tag and symbol != self.manner.right_tag:
                self.fst.write(self.text, symbol)
        if self.fst.as_lt_proc:
            weight += self.fst.final_weight(self.levels.member(self.final).state)
            self.write_key()
        if isnan(weight):
            weight = INFINITY
        (<Spelt*>self.spelt.extend(sizeof(Spelt) // 4))[0] = Spelt(self.text.size, self.keys.size, weight)
        self.count += 1
        return 0

    cdef int write_key(self) except -1:
        """The key that ordering.pxi describes: a count for each position, then a rank for each edge.

        The arcs at the start of a later part of a compound are not in those counts. Their number is the
        rank of the join before them.
        """
        cdef size_t positions = self.word_length + 1, depth
        cdef uint32_t* count = self.keys.extend(positions + self.path.size)  # starts at the last position
        cdef uint32_t* rank = count + positions + self.path.size  # runs backwards, as the path does
        cdef uint32_t opening = 0
        cdef Edge* edge
        count[0] = 0
        for depth in range(self.path.size):
            edge = self.edge_at(depth)
            rank -= 1
            rank[0] = edge.label
            if edge.label & READS:
                count += 1
                count[0] = 0
            elif edge.label == JOIN:
                count[0] += AFTER_JOIN
                rank[0] = opening
                opening = 0
            elif self.levels.joins and self.marks_before(edge) & JUST_JOINED:
                opening += 1
            else:
                count[0] += 1
        return 0

    cdef void describe(self, Reading* readings) noexcept:
        """Fill in a Reading for each path. They hold until the next `begin`."""
        cdef Spelt* spelt = <Spelt*>self.spelt.at
        cdef size_t i
        cdef uint32_t text = 0, key = 0
        for i in range(self.count):
            readings[i].text = self.text.at + text
            readings[i].size = spelt[i].text_end - text
            readings[i].key = self.keys.at + key
            readings[i].key_size = spelt[i].key_end - key
            readings[i].weight = spelt[i].weight
            text = spelt[i].text_end
            key = spelt[i].key_end
