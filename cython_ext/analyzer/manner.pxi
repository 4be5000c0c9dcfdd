# The options of a lookup, as C values. fomacg_py/analyzer/options.py describes them.

# Which arcs a capital follows. Following both cases doubles the paths at each letter of [A-Za-z]+.
cdef enum Folding:
    BOTH_CASES
    CAPITAL_FIRST  # the small letter only where the state has no arc for the capital
    SMALL_FIRST


@cython.final
cdef class Manner:
    """`inverse` reads the analysis side and writes the surface. `final` has the flags that end a path.

    With `compounds`, `left_tag` marks the entries that can only start a compound, and `right_tag` those
    that can end one.
    """

    cdef Transducer fst
    cdef bint inverse, dictionary_case, case_sensitive, compounds, show_weights, remembers, restores
    cdef uint32_t final, leads, left_tag, right_tag
    cdef size_t max_readings, weight_classes
    cdef dict restored  # for a character of the text, the others that it may stand for

    def __cinit__(self, Transducer fst not None, options, compound_tags, bint generates, bint inverse):
        self.fst = fst
        self.inverse = inverse
        self.final = GENERATES if generates else SECTIONS
        self.leads = LEADS_TO_FORM if generates else LEADS_TO_ANALYSIS
        self.dictionary_case = options.dictionary_case
        self.case_sensitive = options.case_sensitive
        self.show_weights = options.show_weights
        self.remembers = "word_memory" not in options.without
        self.max_readings = options.max_readings
        self.weight_classes = options.weight_classes
        self.restored = {ord(plain): set(map(ord, others)) for plain, others in options.restore}
        self.restores = bool(self.restored)
        self.compounds = bool(compound_tags)
        if compound_tags:
            self.left_tag, self.right_tag = compound_tags

    cdef inline uint32_t output(self, size_t arc) noexcept:
        return self.fst.arc(arc).surface if self.inverse else self.fst.plain_analysis(arc)

    cdef inline int list_stand_ins(self, uint32_t symbol, bint folds, Ints found) except -1:
        """The other characters that `symbol` matches, in rising order: its small letter and restored ones."""
        cdef uint32_t small = symbol
        found.size = 0
        if folds and symbol < FIRST_TAG and character(symbol).kind & UPPER:
            small = character(symbol).lower
        if self.restores and symbol in self.restored:
            return self.list_restored(symbol, small, found)
        if small != symbol:
            found.push(small)
        return 0

    cdef int list_restored(self, uint32_t symbol, uint32_t small, Ints found) except -1:
        if self.fst.as_lt_proc and symbol > 0x7F:
            small = symbol  # under -r, lt-proc folds a listed capital only if it is in ASCII
        others = self.restored[symbol] | self.restored.get(small, set()) | {small}
        for other in sorted(others - {symbol}):
            found.push(other)
        return 0
