# Walks the transducer along a word, on all paths at once.
#
# A *level* is all the places where paths can be after some input. Each place is a *member*: a state, and
# what the paths there have written that bears on compounds. So a pattern that matches both cases of every
# letter costs no more than a word does.
#
# No output is spelt here. Instead, each member keeps its *edges*, the arcs by which it was reached, and
# paths.pxi follows those backwards from the members that turn out to be final.
#
# The levels for the first letters of words are large and often needed, so they are kept, and a *move* leads
# from one to the next by a symbol. The others last for one walk: a text has too many of them to stay in the
# processor's cache, and fetching one from memory takes longer than making it again.
#
# lt-proc keeps its paths apart, and changes course when they grow too many. To do the same, the members of
# an analyzer from lttoolbox also count the paths that they stand for.

cdef enum:
    KEPT_DEPTH = 2  # characters
    MAX_MOVES = 1 << 18
    MAX_KEPT_EDGES = 1 << 21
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

# An edge's label is an arc, with these.
cdef enum:
    ARC = (1 << 29) - 1
    JOIN = ARC  # no arc: the step from the end of one part of a compound to the start of the next
    READS = 1 << 29  # it comes from the level before
    STOOD_IN = 1 << 30  # the arc has a stand-in for the input's character, such as its small letter

ctypedef struct Member:
    uint32_t state
    uint32_t marks
    uint32_t edges  # the first of those that end here
    uint32_t paths  # how many, up to FOLDING_PATHS; 0 where they are not counted

ctypedef struct Edge:
    uint32_t source  # a member
    uint32_t label
    uint32_t sibling  # the next edge with the same end; edges are numbered from 1

ctypedef struct Level:
    uint32_t first  # its members are those from `first` up to `past`
    uint32_t past
    uint32_t traits

ctypedef struct Move:
    uint32_t source  # the `first` of a level
    uint32_t symbol  # 0 in a free slot
    Level target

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
    """With `joins`, it reads compounds. A pointer into it holds only until the next `step`."""

    cdef Manner manner
    cdef Transducer fst
    cdef Folding folding
    cdef bint joins, counts
    cdef Member* members
    cdef Edge* edges
    cdef size_t member_count, edge_count  # each member comes with an edge, so there are never more of them
    cdef size_t capacity  # of both arrays
    cdef size_t kept_members, kept_edges  # those after these belong to the current walk
    cdef bint may_loop  # some member has been reached from a later one, without reading
    cdef Ints moves  # open addressing, of Move
    cdef size_t move_count, move_mask
    # The current walk: trail[k] is the level after k symbols.
    cdef Level* trail
    cdef Ints trail_store
    cdef size_t depth, kept_depth
    # For the level that is being made.
    cdef Sighting* sightings  # open addressing
    cdef Ints sighting_store
    cdef size_t sighting_mask
    cdef size_t room  # with fewer edges than this, all the arrays are large enough
    cdef Ints stand_ins
    cdef uint32_t stamp
    cdef size_t start, first_edge
    cdef bint merges  # as may_loop, but in this level

    def __cinit__(self, Manner manner not None, Folding folding, bint joins):
        self.manner = manner
        self.fst = manner.fst
        self.folding = folding
        self.joins = joins
        self.counts = self.fst.as_lt_proc and folding == BOTH_CASES
        self.stand_ins = Ints()
        self.trail_store = Ints(sizeof(Level) // 4)
        self.forget()

    def __dealloc__(self):
        free(self.members)
        free(self.edges)

    cdef inline Member* member(self, size_t number) noexcept:
        return self.members + number

    cdef inline Edge* edge(self, size_t number) noexcept:
        return self.edges + number

    cdef int forget(self) except -1:
        self.member_count = self.kept_edges = self.move_count = self.stamp = 0
        self.edge_count = 1  # the number 0 is for no edge
        self.move_mask = 63
        self.moves = Ints(64 * sizeof(Move) // 4)
        self.begin_level()
        self.renew_sightings(1024)
        self.make_room(1)
        self.member(self.reach(0, 0)).paths = self.counts
        self.finish_level(<Level*>self.trail_store.at)
        self.kept_members = self.member_count
        self.kept_edges = self.edge_count
        return 0

    cdef inline int begin(self, size_t longest, size_t kept_depth) except -1:
        """Start a walk of up to `longest` symbols. The levels for the first `kept_depth` will be kept."""
        if self.move_count > MAX_MOVES or self.kept_edges > MAX_KEPT_EDGES or self.stamp > 1U << 31:
            self.forget()
        self.member_count = self.kept_members
        self.edge_count = self.kept_edges
        self.trail_store.size = sizeof(Level) // 4
        self.trail_store.extend(longest * sizeof(Level) // 4)
        self.trail = <Level*>self.trail_store.at
        self.depth = 0
        self.kept_depth = kept_depth if self.manner.remembers else 0
        return 0

    cdef inline long step(self, uint32_t symbol) except -1:
        """Read a symbol, and give the traits of the level after it. Stop at one that is not LIVE."""
        cdef Level* level = self.trail + self.depth
        cdef Move* move
        self.depth += 1
        if self.depth > self.kept_depth or not symbol:
            self.make_next(level, symbol)
            return level[1].traits
        move = self.move_slot(level.first, symbol)
        if move.symbol:
            level[1] = move.target
        else:
            self.learn(level, symbol)
        return level[1].traits

    cdef inline Move* move_slot(self, uint32_t source, uint32_t symbol) noexcept:
        cdef Move* moves = <Move*>self.moves.at
        cdef size_t i = mix(source, symbol) & self.move_mask
        while moves[i].symbol and (moves[i].source != source or moves[i].symbol != symbol):
            i = (i + 1) & self.move_mask  # the table is at most half full, so this ends
        return moves + i

    cdef int learn(self, Level* level, uint32_t symbol) except -1:
        self.make_next(level, symbol)
        if 2 * self.move_count >= self.move_mask:
            self.grow_moves()
        self.move_slot(level.first, symbol)[0] = Move(level.first, symbol, level[1])
        self.move_count += 1
        self.kept_members = self.member_count
        self.kept_edges = self.edge_count
        return 0

    cdef int grow_moves(self) except -1:
        cdef Ints old = self.moves
        cdef size_t old_slots = self.move_mask + 1
        cdef Move move
        self.moves = Ints(2 * old.size)
        self.move_mask = 2 * old_slots - 1
        for move in (<Move*>old.at)[:old_slots]:
            if move.symbol:
                self.move_slot(move.source, move.symbol)[0] = move
        return 0

    cdef uint32_t unread(self, size_t depth, uint32_t lowest) noexcept:
        """Of the 32 symbols from `lowest`, a bit for each that is sure to end the walk at trail[depth].

        None of them may be a capital.
        """
        cdef uint32_t read = 0, state
        cdef size_t number, arc, past
        if self.manner.restores:
            return 0
        for number in range(self.trail[depth].first, self.trail[depth].past):
            state = self.member(number).state
            arc = self.fst.find(state, lowest)
            past = state + 1 + ARC_INTS * self.fst.arc_count(state)
            while arc < past and self.fst.arc(arc).surface < lowest + 32:
                read |= 1U << (self.fst.arc(arc).surface - lowest)
                arc += ARC_INTS
        return ~read

    # Reading a symbol.

    cdef int make_next(self, Level* level, uint32_t symbol) except -1:
        """Put the level that `symbol` leads to into the trail, after `level`."""
        self.begin_level()
        if self.stamp % 1024 == 0:
            PyErr_CheckSignals()
        if symbol:
            self.read_level(level, symbol)
        return self.finish_level(level + 1)

    cdef inline int read_level(self, const Level* level, uint32_t symbol) except -1:
        cdef size_t source
        cdef uint32_t dropped = self.dropped_marks(level.traits, symbol)
        cdef bint folds = not self.manner.case_sensitive
        if folds and self.counts and level.traits & CROWDED:
            folds = self.paths_without(level[0], dropped) < FOLDING_PATHS
        self.manner.list_stand_ins(symbol, folds, self.stand_ins)
        for source in range(level.first, level.past):
            if self.member(source).marks & dropped:
                continue
            if self.stand_ins.size:
                self.read_with_stand_ins(source, symbol)
            else:
                self.read(source, symbol, READS)
        return 0

    cdef int read_with_stand_ins(self, size_t source, uint32_t symbol) except -1:
        if self.folding == SMALL_FIRST:
            if not self.read_stand_ins(source):
                self.read(source, symbol, READS)
        elif not self.read(source, symbol, READS) or self.folding == BOTH_CASES:
            self.read_stand_ins(source)
        return 0

    cdef inline long dropped_marks(self, uint32_t traits, uint32_t symbol) except -1:
        """Wherever a word can end, the paths that can only be the left part of a compound stop."""
        if self.joins or not traits & HOLDS_LEFT:
            return 0
        return WROTE_LEFT if ends_word(traits, self.fst.kind_of(symbol) & LETTER) else 0

    cdef inline int read_stand_ins(self, size_t source) except -1:
        cdef bint found = False
        cdef uint32_t symbol
        for symbol in self.stand_ins.at[:self.stand_ins.size]:
            found |= self.read(source, symbol, READS | STOOD_IN)
        return found

    cdef inline int read(self, size_t source, uint32_t symbol, uint32_t how) except -1:
        """Follow a member's arcs for `symbol`, and say whether there were any."""
        cdef uint32_t state = self.member(source).state
        cdef size_t count = self.fst.arc_count(state), before = self.edge_count
        cdef size_t arc = state + 1
        cdef size_t past = arc + ARC_INTS * count
        self.make_room(count)
        if self.manner.inverse:
            self.read_inverse(source, symbol, how, arc, past)
            return self.edge_count > before
        if symbol:
            arc = self.fst.find(state, symbol)
        while arc < past and self.fst.arc(arc).surface == symbol:
            self.follow(source, arc | how)
            arc += ARC_INTS
        return self.edge_count > before

    cdef void read_inverse(
        self, size_t source, uint32_t symbol, uint32_t how, size_t arc, size_t past
    ) noexcept:
        """The arcs are not sorted by this side."""
        while arc < past:
            if self.fst.plain_analysis(arc) == symbol:
                self.follow(source, arc | how)
            arc += ARC_INTS

    cdef inline void follow(self, size_t source, uint32_t label) noexcept:
        cdef uint32_t state = self.fst.arc(label & ARC).target, marks = 0
        prefetch(self.fst.nodes + state)
        # From lttoolbox, every state leads on. Not asking lets the next arc be followed while this one loads.
        if not self.fst.as_lt_proc and not self.fst.flags(state) & self.manner.leads:
            return
        if self.manner.compounds:
            marks = self.member(source).marks
            marks = self.marks_after(marks, self.manner.output(label & ARC), label & READS)
        self.link(source, label, self.reach(state, marks))

    cdef inline void link(self, size_t source, uint32_t label, size_t target) noexcept:
        """There must be room for the edge."""
        cdef Member* end = self.member(target)
        self.edges[self.edge_count] = Edge(source, label, end.edges)
        end.edges = self.edge_count
        self.edge_count += 1
        end.paths = min(end.paths + self.member(source).paths, <uint32_t>FOLDING_PATHS)
        if target <= source:
            self.merges = self.may_loop = True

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

    # Memory is checked once for all the arcs of a state, so that following one cannot fail.

    cdef inline int make_room(self, size_t edges) except -1:
        if self.edge_count + edges >= self.room:
            self.grow(self.edge_count + edges)
        return 0

    cdef int grow(self, size_t needed) except -1:
        cdef size_t slots = self.sighting_mask + 1
        if needed > MAX_KEPT_EDGES + MAX_WORD_EDGES:
            raise LimitError(f"a word's lookup takes more than the limit of {<long>MAX_WORD_EDGES:,} arcs")
        if needed >= self.capacity:
            self.members = <Member*>resized(self.members, 2 * needed * sizeof(Member))
            self.edges = <Edge*>resized(self.edges, 2 * needed * sizeof(Edge))
            self.capacity = min(2 * needed, <size_t>(MAX_KEPT_EDGES + MAX_WORD_EDGES + 1))
        if needed - self.first_edge >= slots // 2:
            while needed - self.first_edge >= slots // 2:
                slots *= 2
            self.renew_sightings(slots)
        self.measure_room()
        return 0

    cdef inline void measure_room(self) noexcept:
        """The table of sightings stays at most half full, even if each edge brings a member."""
        self.room = min(self.capacity, self.first_edge + (self.sighting_mask + 1) // 2)

    # Finding a member again.

    cdef inline void begin_level(self) noexcept:
        self.start = self.member_count
        self.first_edge = self.edge_count
        self.stamp += 1
        self.merges = False
        self.measure_room()

    cdef inline Sighting* sighting(self, uint32_t state, uint32_t marks) noexcept:
        cdef size_t i = mix(marks, state) & self.sighting_mask
        cdef Member* known
        while self.sightings[i].stamp == self.stamp:
            known = self.member(self.sightings[i].member)
            if known.state == state and known.marks == marks:
                break
            i = (i + 1) & self.sighting_mask
        return self.sightings + i

    cdef inline size_t reach(self, uint32_t state, uint32_t marks) noexcept:
        """The member of the new level for this place, which is added if need be."""
        cdef Sighting* slot = self.sighting(state, marks)
        if slot.stamp == self.stamp:
            return slot.member
        slot[0] = Sighting(self.stamp, self.member_count)
        self.members[self.member_count] = Member(state, marks, 0, 0)
        self.member_count += 1
        return self.member_count - 1

    cdef int renew_sightings(self, size_t slots) except -1:
        cdef size_t number
        cdef Member* member
        self.sighting_store = Ints(slots * sizeof(Sighting) // 4)
        self.sightings = <Sighting*>self.sighting_store.at
        self.sighting_mask = slots - 1
        for number in range(self.start, self.member_count):
            member = self.member(number)
            self.sighting(member.state, member.marks)[0] = Sighting(self.stamp, number)
        self.measure_room()
        return 0

    # Completing a level.

    cdef int finish_level(self, Level* level) except -1:
        """Add the members that can be reached without reading."""
        cdef size_t source = self.start, paths = 0
        cdef uint32_t state, sections, traits = 0
        while source < self.member_count:
            state = self.member(source).state
            if self.fst.has_empty_arc(state) or self.manner.inverse:
                self.read(source, 0, 0)
            sections = self.fst.flags(state) & SECTIONS
            traits |= LIVE | sections
            if self.member(source).marks & WROTE_LEFT:
                traits |= HOLDS_LEFT
                if self.joins and sections:
                    self.join(source)
            elif sections:
                traits |= STANDS_ALONE
            paths += self.member(source).paths
            source += 1
        level[0] = Level(self.start, self.member_count, traits)
        if self.merges and self.counts:
            self.recount_paths(level[0])
            paths = self.paths_without(level[0], 0)
        if paths > COMPOUND_PATHS:
            level.traits |= CROWDED
        return 0

    cdef int join(self, size_t source) except -1:
        """Go from the end of a compound's left part to the start of the next."""
        cdef uint32_t marks = self.member(source).marks
        if not marks & JUST_JOINED:
            self.make_room(1)
            self.link(source, JOIN, self.reach(0, marks_after_join(marks) | JUST_JOINED))
        return 0

    cdef void recount_paths(self, Level level) noexcept:
        """A member has gained paths after it had passed on its own. Add them up again until they settle."""
        cdef size_t number, edge
        cdef int _sweep
        cdef uint32_t count
        cdef bint changed
        for _sweep in range(MAX_COUNTING_SWEEPS):
            changed = False
            for number in range(level.first, level.past):
                count = number == 0  # the start has a path of no edges
                edge = self.member(number).edges
                while edge:
                    count = min(count + self.member(self.edge(edge).source).paths, <uint32_t>FOLDING_PATHS)
                    edge = self.edge(edge).sibling
                changed |= count != self.member(number).paths
                self.member(number).paths = count
            if not changed:
                break

    cdef size_t paths_without(self, Level level, uint32_t marks) noexcept:
        """The count of the level's paths that have none of these marks."""
        cdef size_t number, total = 0
        for number in range(level.first, level.past):
            if not self.member(number).marks & marks:
                total += self.member(number).paths
        return total


cdef inline uint32_t marks_after_join(uint32_t marks) noexcept:
    return min(joins_of(marks) + 1, <uint32_t>MAX_JOINS + 1) * ONE_JOIN
