# The transducer's input side, determinised as far as the text has needed.
#
# A *level* is all the places where paths can be after some input. Each place is a *member*: a state, and
# what the paths there have written that bears on compounds. A *move* goes from a level to the next by one
# symbol. Moves and levels are made once and shared by all words, so a character usually costs one probe of
# a hash table, even in a new word.
#
# No output is spelt here. Instead, each member keeps its *edges*, the arcs by which it was reached, and
# paths.pxi follows those backwards from the members that turn out to be final. The first members of a
# level, its *kernel*, were reached by reading a symbol. Several moves can lead to one level, so those edges
# belong to the move. The other edges read nothing, and belong to the level.
#
# lt-proc keeps its paths apart, and changes course when they grow too many. To do the same, the members of
# an analyzer from lttoolbox also count the paths that they stand for.

cdef enum:
    MAX_MOVES = 1 << 18
    MAX_REMEMBERED_EDGES = 1 << 21
    MAX_WORD_EDGES = 2_000_000
    MAX_COUNTING_SWEEPS = 32  # a loop that reads nothing has no count to settle on

# Facts about lt-proc 3.7.1.
cdef enum:
    FOLDING_PATHS = 65_536  # with this many paths, a capital matches only itself
    COMPOUND_PATHS = 32_767  # with more than this, the word is no compound
    MAX_JOINS = 4  # between the parts of a compound

# A member's marks.
cdef enum:
    WROTE_LEFT = 1  # the tag of a compound's left part; within a compound, since the last join
    WROTE_RIGHT = 2
    JUST_JOINED = 4  # a new part has begun, and has read nothing yet
    ONE_JOIN = 8  # the bits from here up count the joins

# A level's traits are its members' SECTIONS, and these.
cdef enum:
    LIVE = 16  # it has members
    STANDS_ALONE = 32  # a final member is not just the left part of a compound
    HOLDS_LEFT = 64  # a member has WROTE_LEFT
    CROWDED = 128  # it has over COMPOUND_PATHS paths
    MERGES = 256  # a member is reached in several ways without reading, so there may be a loop

# An edge's label is an arc, with these.
cdef enum:
    ARC = (1 << 30) - 1
    JOIN = ARC  # no arc: the step from the end of one part of a compound to the start of the next
    STOOD_IN = 1 << 30  # the arc has a stand-in for the input's character, such as its small letter

ctypedef struct Member:
    uint32_t state
    uint32_t marks
    uint32_t entering  # the paths that came straight here by reading; 0 where paths are not counted
    uint32_t edges  # the first of those that read nothing

ctypedef struct Edge:
    uint32_t source  # a member
    uint32_t label
    uint32_t sibling  # the next edge with the same end; edges are numbered from 1

ctypedef struct Level:
    uint32_t first  # its members are those from `first` up to `past`
    uint32_t past
    uint32_t kernel  # a count
    uint32_t hash  # of the kernel
    uint32_t traits

ctypedef struct Move:
    uint32_t source
    uint32_t symbol
    uint32_t target  # 0 in a free slot: level 0 is the start, and no move leads there
    uint32_t traits  # the target's, so that a walk need not look at levels
    uint32_t heads  # heads[this + k] is the first edge into the kernel's member k

ctypedef struct Sighting:
    uint32_t stamp  # the slot is free unless this is the current one
    uint32_t member


cdef inline uint32_t joins_of(uint32_t marks) noexcept:
    return marks // ONE_JOIN


cdef inline bint ends_word(uint32_t traits, bint before_letter) noexcept:
    """A word of a standard section cannot end before a letter. Those of other sections can."""
    cdef uint32_t sections = traits & SECTIONS
    return sections and not (sections == STANDARD and before_letter)


@cython.final
cdef class Levels:
    """With `joins`, it reads compounds. A pointer into it holds only until the next call of `move`."""

    cdef Manner manner
    cdef Transducer fst
    cdef Folding folding
    cdef bint joins, counts
    cdef Ints members, edges, levels, heads
    cdef Ints paths  # for each member, if they are counted
    cdef Ints moves  # open addressing, of Move
    cdef Ints by_kernel  # open addressing, of levels
    cdef size_t member_count, edge_count, level_count, move_count, move_mask
    # For the level that is being made.
    cdef Ints sightings  # open addressing, of Sighting
    cdef Ints stand_ins
    cdef uint32_t stamp
    cdef size_t start
    cdef bint merges

    def __cinit__(self, Manner manner not None, Folding folding, bint joins):
        self.manner = manner
        self.fst = manner.fst
        self.folding = folding
        self.joins = joins
        self.counts = self.fst.as_lt_proc and folding == BOTH_CASES
        self.members, self.edges, self.levels = Ints(), Ints(), Ints()
        self.heads, self.paths, self.stand_ins = Ints(), Ints(), Ints()
        self.forget()

    cdef inline Member* member(self, size_t number) noexcept:
        return <Member*>self.members.at + number

    cdef inline Edge* edge(self, size_t number) noexcept:
        return <Edge*>self.edges.at + number

    cdef inline Level* level(self, size_t number) noexcept:
        return <Level*>self.levels.at + number

    cdef int forget(self) except -1:
        self.member_count = self.edge_count = self.level_count = self.move_count = 0
        self.members.size = self.edges.size = self.levels.size = self.heads.size = self.paths.size = 0
        self.move_mask = 255
        self.moves = Ints(256 * sizeof(Move) // 4)
        self.by_kernel = Ints(256)
        self.sightings = Ints(256 * sizeof(Sighting) // 4)
        self.stamp = 0
        self.add_edge(0, 0, 0)  # takes up the number 0
        self.begin_level()
        self.member(self.reach(0, 0)).entering = self.counts
        return self.finish_level(0)

    cdef inline int trim(self) except -1:
        """Start afresh if the memory is full. Call it between words."""
        if self.move_count > MAX_MOVES or self.edge_count > MAX_REMEMBERED_EDGES or not self.manner.remembers:
            self.forget()
        return 0

    cdef inline const Move* move(self, uint32_t source, uint32_t symbol) except NULL:
        cdef Move* slot = self.move_slot(source, symbol)
        return slot if slot.target else self.learn(source, symbol)

    cdef inline Move* move_slot(self, uint32_t source, uint32_t symbol) noexcept:
        cdef Move* moves = <Move*>self.moves.at
        cdef size_t i = mix(source, symbol) & self.move_mask
        while moves[i].target and (moves[i].source != source or moves[i].symbol != symbol):
            i = (i + 1) & self.move_mask  # the table is at most half full, so this ends
        return moves + i

    cdef Move* learn(self, uint32_t source, uint32_t symbol) except NULL:
        cdef Move move = Move(source, symbol, 0, 0, self.heads.size)
        cdef size_t number
        if self.move_count % 256 == 0:
            PyErr_CheckSignals()
        if 2 * self.move_count >= self.move_mask:
            self.grow_moves()
        self.begin_level()
        if symbol:
            self.read_level(self.level(source)[0], symbol)
        for number in range(self.start, self.member_count):  # the move takes over the edges so far
            self.heads.push(self.member(number).edges)
            self.member(number).edges = 0
        move.target = self.intern()
        move.traits = self.level(move.target).traits
        cdef Move* slot = self.move_slot(source, symbol)
        slot[0] = move
        self.move_count += 1
        return slot

    cdef int grow_moves(self) except -1:
        cdef Ints old = self.moves
        cdef size_t old_slots = self.move_mask + 1
        cdef Move move
        self.moves = Ints(4 * old.size)
        self.move_mask = 4 * old_slots - 1
        for move in (<Move*>old.at)[:old_slots]:
            if move.target:
                self.move_slot(move.source, move.symbol)[0] = move
        return 0

    # Making the kernel.

    cdef int read_level(self, Level level, uint32_t symbol) except -1:
        cdef size_t source
        cdef uint32_t dropped = self.dropped_marks(level.traits, symbol)
        cdef bint folds = not self.manner.case_sensitive
        if folds and self.counts and level.traits & CROWDED:
            folds = self.paths_without(level, dropped) < FOLDING_PATHS
        self.manner.list_stand_ins(symbol, folds, self.stand_ins)
        for source in range(level.first, level.past):
            if self.member(source).marks & dropped:
                continue
            if not self.stand_ins.size:
                self.read(source, symbol, 0)
            elif self.folding == SMALL_FIRST:
                if not self.read_stand_ins(source):
                    self.read(source, symbol, 0)
            elif not self.read(source, symbol, 0) or self.folding == BOTH_CASES:
                self.read_stand_ins(source)
        return 0

    cdef long dropped_marks(self, uint32_t traits, uint32_t symbol) except -1:
        """Wherever a word can end, the paths that can only be the left part of a compound stop."""
        if self.joins or not traits & HOLDS_LEFT:
            return 0
        return WROTE_LEFT if ends_word(traits, self.fst.kind_of(symbol) & LETTER) else 0

    cdef inline int read_stand_ins(self, size_t source) except -1:
        cdef bint found = False
        cdef uint32_t symbol
        for symbol in self.stand_ins.at[:self.stand_ins.size]:
            found |= self.read(source, symbol, STOOD_IN)
        return found

    cdef inline int read(self, size_t source, uint32_t symbol, uint32_t stood_in) except -1:
        """Follow a member's arcs for `symbol`, and say whether there were any."""
        cdef uint32_t state = self.member(source).state
        cdef size_t arc = self.fst.first[state], past = self.fst.first[state + 1]
        cdef size_t before = self.edge_count
        if self.manner.inverse:  # the arcs are not sorted by this side
            for arc in range(arc, past):
                if self.fst.plain_analysis(arc) == symbol:
                    self.follow(source, arc | stood_in, symbol)
            return self.edge_count > before
        if symbol:
            arc = self.fst.find(state, symbol)
        while arc < past and self.fst.surface[arc] == symbol:
            self.follow(source, arc | stood_in, symbol)
            arc += 1
        return self.edge_count > before

    cdef inline int follow(self, size_t source, uint32_t label, bint reads) except -1:
        cdef uint32_t state = self.fst.targets[label & ARC], marks = 0
        if not self.fst.flags[state] & self.manner.leads:
            return 0
        if self.manner.compounds:
            marks = self.marks_after(self.member(source).marks, self.manner.output(label & ARC), reads)
        cdef Member* end = self.member(self.reach(state, marks))
        end.edges = self.add_edge(source, label, end.edges)
        if reads and self.counts:
            end.entering = min(end.entering + self.paths.at[source], <uint32_t>FOLDING_PATHS)
        return 0

    cdef inline uint32_t marks_after(self, uint32_t marks, uint32_t output, bint reads) noexcept:
        if reads:
            marks &= ~JUST_JOINED
        elif not output or self.is_mute(marks):
            return marks
        if not self.joins:
            return marks | WROTE_LEFT if output and output == self.manner.left_tag else marks
        if output == c"+":  # the lexicon's own join counts as one too
            return marks_after_join(marks) | marks & JUST_JOINED
        # Where lt-proc finds no tag for compounds, it takes the empty symbol for one. So these may be 0.
        if output == self.manner.left_tag:
            marks |= WROTE_LEFT
        if output == self.manner.right_tag:
            marks |= WROTE_RIGHT
        return marks

    cdef inline bint is_mute(self, uint32_t marks) noexcept:
        """lt-proc loses what a later part of a compound writes before it reads its first character."""
        return marks & JUST_JOINED and self.fst.as_lt_proc

    cdef inline long add_edge(self, uint32_t source, uint32_t label, uint32_t sibling) except -1:
        if self.edge_count > MAX_REMEMBERED_EDGES + MAX_WORD_EDGES:
            raise LimitError(f"a word's lookup takes more than the limit of {<long>MAX_WORD_EDGES:,} arcs")
        (<Edge*>self.edges.extend(sizeof(Edge) // 4))[0] = Edge(source, label, sibling)
        self.edge_count += 1
        return self.edge_count - 1

    # Finding members and levels again.

    cdef inline void begin_level(self) noexcept:
        self.start = self.member_count
        self.stamp += 1
        self.merges = False

    cdef inline Sighting* sighting(self, uint32_t state, uint32_t marks) noexcept:
        cdef Sighting* table = <Sighting*>self.sightings.at
        cdef size_t mask = self.sightings.size // 2 - 1
        cdef size_t i = mix(marks, state) & mask
        cdef Member* known
        while table[i].stamp == self.stamp:
            known = self.member(table[i].member)
            if known.state == state and known.marks == marks:
                break
            i = (i + 1) & mask
        return table + i

    cdef inline long reach(self, uint32_t state, uint32_t marks) except -1:
        """The member of the new level for this place, which is added if need be."""
        cdef Sighting* slot = self.sighting(state, marks)
        if slot.stamp == self.stamp:
            self.merges = True
            return slot.member
        slot[0] = Sighting(self.stamp, self.member_count)
        (<Member*>self.members.extend(sizeof(Member) // 4))[0] = Member(state, marks, 0, 0)
        self.member_count += 1
        if 8 * (self.member_count - self.start) > self.sightings.size:
            self.grow_sightings()
        return self.member_count - 1

    cdef int grow_sightings(self) except -1:
        cdef size_t number
        cdef Member* member
        self.sightings = Ints(2 * self.sightings.size)
        for number in range(self.start, self.member_count):
            member = self.member(number)
            self.sighting(member.state, member.marks)[0] = Sighting(self.stamp, number)
        return 0

    cdef long intern(self) except -1:
        """The level that has the new kernel. The same members in another order only make a second level."""
        cdef size_t number, mask = self.by_kernel.size - 1
        cdef uint32_t code = 0
        cdef Member* member
        for number in range(self.start, self.member_count):
            member = self.member(number)
            code = mix(code + member.entering + member.marks, member.state)
        cdef size_t i = code & mask
        while self.by_kernel.at[i]:
            if self.has_new_kernel(self.level(self.by_kernel.at[i]), code):
                self.member_count = self.start
                self.members.size = self.start * sizeof(Member) // 4
                return self.by_kernel.at[i]
            i = (i + 1) & mask
        self.finish_level(code)
        self.by_kernel.at[i] = self.level_count - 1
        if 2 * self.level_count > mask:
            self.grow_by_kernel()
        return self.level_count - 1

    cdef inline bint has_new_kernel(self, const Level* level, uint32_t code) noexcept:
        cdef Member* old = self.member(level.first)
        cdef Member* new = self.member(self.start)
        cdef size_t k
        if level.hash != code or level.kernel != self.member_count - self.start:
            return False
        for k in range(level.kernel):
            if old[k].state != new[k].state or old[k].marks != new[k].marks:
                return False
            if old[k].entering != new[k].entering:
                return False
        return True

    cdef int grow_by_kernel(self) except -1:
        cdef size_t number, i
        self.by_kernel = Ints(4 * self.by_kernel.size)
        cdef size_t mask = self.by_kernel.size - 1
        for number in range(1, self.level_count):
            i = self.level(number).hash & mask
            while self.by_kernel.at[i]:
                i = (i + 1) & mask
            self.by_kernel.at[i] = number
        return 0

    # Completing a new level.

    cdef int finish_level(self, uint32_t code) except -1:
        """Add the members that the kernel reaches without reading."""
        cdef Level level = Level(self.start, 0, self.member_count - self.start, code, 0)
        cdef size_t source = self.start
        cdef uint32_t marks, flags
        self.merges = False
        while source < self.member_count:
            self.read(source, 0, 0)
            marks = self.member(source).marks
            flags = self.fst.flags[self.member(source).state]
            level.traits |= LIVE | flags & SECTIONS
            if marks & WROTE_LEFT:
                level.traits |= HOLDS_LEFT
                if self.joins and flags & SECTIONS and not marks & JUST_JOINED:
                    self.join(source)
            elif flags & SECTIONS:
                level.traits |= STANDS_ALONE
            source += 1
        level.past = self.member_count
        if self.merges:
            level.traits |= MERGES
        if self.counts:
            self.count_paths(level)
            if self.paths_without(level, 0) > COMPOUND_PATHS:
                level.traits |= CROWDED
        (<Level*>self.levels.extend(sizeof(Level) // 4))[0] = level
        self.level_count += 1
        return 0

    cdef int join(self, size_t source) except -1:
        cdef uint32_t marks = marks_after_join(self.member(source).marks) | JUST_JOINED
        cdef Member* end = self.member(self.reach(0, marks))
        end.edges = self.add_edge(source, JOIN, end.edges)
        return 0

    cdef int count_paths(self, Level level) except -1:
        """One sweep does it, unless a member is also reached from a later one."""
        cdef size_t number, edge
        cdef int _sweep
        cdef uint32_t count
        cdef bint changed
        self.paths.size = level.first
        memset(self.paths.extend(level.past - level.first), 0, 4 * (level.past - level.first))
        for _sweep in range(MAX_COUNTING_SWEEPS):
            changed = False
            for number in range(level.first, level.past):
                count = self.member(number).entering
                edge = self.member(number).edges
                while edge:
                    count = min(count + self.paths.at[self.edge(edge).source], <uint32_t>FOLDING_PATHS)
                    edge = self.edge(edge).sibling
                changed |= count != self.paths.at[number]
                self.paths.at[number] = count
            if not (changed and level.traits & MERGES):
                break
        return 0

    cdef size_t paths_without(self, Level level, uint32_t marks) noexcept:
        """The count of the level's paths that have none of these marks."""
        cdef size_t number, total = 0
        for number in range(level.first, level.past):
            if not self.member(number).marks & marks:
                total += self.paths.at[number]
        return total


cdef inline uint32_t marks_after_join(uint32_t marks) noexcept:
    return min(joins_of(marks) + 1, <uint32_t>MAX_JOINS + 1) * ONE_JOIN
