# Spells the paths that won. It goes backwards from the final members of a word's last level, along the edges
# that levels.pxi kept, so the many paths that died on the way cost nothing.

from libc.math cimport INFINITY, isnan

cdef enum:
    MAX_STEPS = 20_000_000
    AFTER_JOIN = 1 << 30  # in a key: the paths that start a new part come after those that go on

# A place on a path. `label` is that of the edge from here towards the end.
ctypedef struct Step:
    uint32_t member
    uint32_t position  # how many symbols have been read
    uint32_t label
    uint32_t depth  # how many edges lie between here and the end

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
    cdef const Move* trail  # the word's moves: trail[k] read symbol k
    cdef Capitals capitals
    cdef Ints agenda, path  # of Step; the path runs backwards
    cdef Text text
    cdef Ints keys, spelt
    cdef size_t count, steps

    def __cinit__(self, Manner manner not None):
        self.manner = manner
        self.fst = manner.fst
        self.agenda, self.path, self.keys, self.spelt = Ints(), Ints(), Ints(), Ints()
        self.text = Text()

    cdef int begin(self, Levels levels, const Move* trail, Capitals capitals) except -1:
        self.levels = levels
        self.trail = trail
        self.capitals = capitals
        self.text.size = self.keys.size = self.spelt.size = self.count = self.steps = 0
        return 0

    cdef int add_all(self, uint32_t final, uint32_t length, size_t limit) except -1:
        """Spell each path to a member of the last level. Say whether they were within the limits."""
        cdef Step step
        self.agenda.size = 0
        self.plan(Step(final, length, 0, 0))
        while self.agenda.size:
            self.agenda.size -= sizeof(Step) // 4
            step = (<Step*>(self.agenda.at + self.agenda.size))[0]
            self.path.size = step.depth * sizeof(Step) // 4
            (<Step*>self.path.extend(sizeof(Step) // 4))[0] = step
            self.steps += 1
            if step.member:
                self.go_back(step)
            else:  # member 0 is the start
                self.spell(<Step*>self.path.at, step.depth)
                self.steps += step.depth
            if self.steps > MAX_STEPS or self.count > limit:
                return False
        return True

    cdef inline int plan(self, Step step) except -1:
        (<Step*>self.agenda.extend(sizeof(Step) // 4))[0] = step
        return 0

    cdef inline int go_back(self, Step step) except -1:
        """Plan a step over each edge that ends at this member."""
        cdef const Move* move = self.trail + step.position - 1 if step.position else NULL
        cdef Level* level = self.levels.level(move.target if move else 0)
        cdef size_t place = step.member - level.first
        cdef size_t number = self.levels.member(step.member).edges
        cdef Edge* edge
        while number:
            edge = self.levels.edge(number)
            if not (level.traits & MERGES and self.would_loop(edge.source, step)):
                self.plan(Step(edge.source, step.position, edge.label, step.depth + 1))
            number = edge.sibling
        if move and place < level.kernel:
            number = self.levels.heads.at[move.heads + place]
        while number:
            edge = self.levels.edge(number)
            self.plan(Step(edge.source, step.position - 1, edge.label, step.depth + 1))
            number = edge.sibling
        return 0

    cdef bint would_loop(self, uint32_t member, Step last) noexcept:
        """Whether the path has been at this member with nothing read since. Such a loop would never end."""
        cdef Step* path = <Step*>self.path.at
        cdef size_t depth
        for depth in reversed(range(last.depth + 1)):
            self.steps += 1
            if path[depth].position != last.position:
                break
            if path[depth].member == member:
                return True
        return False

    cdef int spell(self, const Step* path, size_t length) except -1:
        """Write the output of the edges from path[length] down to path[1]."""
        cdef Capitals capitals = Capitals(False, False)
        cdef double weight = 0
        cdef size_t depth
        cdef uint32_t arc, symbol
        if self.capitals.first or self.capitals.every:
            for depth in range(1, length + 1):
                if path[depth].label & STOOD_IN:
                    capitals = self.capitals
        for depth in range(length, 0, -1):
            arc = path[depth].label & ARC
            if arc == JOIN:
                self.text.byte(c"+")
                continue
            if self.levels.joins and self.levels.is_mute(self.marks_at(path[depth - 1])):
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
            weight += self.fst.final_weight(self.levels.member(path[0].member).state)
            self.write_key(path, length)
        if isnan(weight):
            weight = INFINITY
        (<Spelt*>self.spelt.extend(sizeof(Spelt) // 4))[0] = Spelt(self.text.size, self.keys.size, weight)
        self.count += 1
        return 0

    cdef inline uint32_t marks_at(self, Step step) noexcept:
        return self.levels.member(step.member).marks

    cdef int write_key(self, const Step* path, size_t length) except -1:
        """The key that ordering.pxi describes: a count for each position, then a rank for each edge.

        The arcs at the start of a later part of a compound are not in those counts. Their number is the
        rank of the join before them.
        """
        cdef size_t last = path[0].position, depth
        cdef uint32_t* counts = self.keys.extend(last + 1 + length)
        cdef uint32_t* ranks = counts + last + 1
        cdef uint32_t opening = 0
        cdef Step step
        memset(counts, 0, 4 * (last + 1))
        for depth in range(1, length + 1):
            step = path[depth]
            ranks[length - depth] = step.label
            if step.label == JOIN:
                counts[last - step.position] += AFTER_JOIN
                ranks[length - depth] = opening
                opening = 0
            elif step.position != path[depth - 1].position:
                continue
            elif self.levels.joins and self.marks_at(step) & JUST_JOINED:
                opening += 1
            else:
                counts[last - step.position] += 1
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
