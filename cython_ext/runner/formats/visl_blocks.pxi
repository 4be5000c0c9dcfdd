# Finds the word for a cohort's *block*: its wordform's line, and the lines after it that start with a tab.
#
# A block that has been seen before is taken whole. A new one is nearly always *simple*: it has no static tags
# or subreadings, and nothing in it is escaped or oddly spaced. It is then put together from its tails. Any
# other is read line by line.

cdef inline size_t block_size(const char* text, size_t room) noexcept nogil:
    """0 if the data ends before the block does."""
    cdef size_t last = min(room, <size_t>MOST_COHORT_BYTES) - 1  # a line break there may yet have its tab
    cdef size_t at = 0
    cdef uint64_t ends
    while at < last:
        ends = where_any(text + at, WORD_WIDTH, b"\n") & ~where_any(text + at + 1, WORD_WIDTH, b"\t")
        ends &= first_bits(last - at)
        if ends:
            return at + lowest_bit(ends) + 1
        at += WORD_WIDTH
    return 0


cdef inline const char* _past_simple_form(const char* text) noexcept nogil:
    """The place after the wordform or baseform that starts here, or NULL if it is not simple."""
    cdef const char* at = seek_any(text + 1, TAG_WIDTH, b'"\\ \n')
    return at + 1 if at[0] == c'"' and is_tidy(text, at - text) else NULL


cdef inline size_t simple_wordform_size(const char* block) noexcept nogil:
    """0 if the block's first line is anything more."""
    cdef const char* end = _past_simple_form(block)
    if end == NULL or end - block < 4 or not starts_with(end - 2, 3, b'>"\n'):
        return 0
    return end - block


cdef int read_simple_block(
    Engine* e, Cohort* cohort, Spelling block, size_t wordform_size, uint64_t hash
) except -1 nogil:
    """Give the cohort its readings and its word, or give up and say so."""
    cdef const char* at = block.text + wordform_size + 1
    cohort.wordform = intern_padded(e, block.text, wordform_size)
    while at < block.text + block.size:
        if not _read_simple_line(e, cohort, &at):
            return False
    cdef int lines = 1 + cohort.readings.count
    reopen_mappings(e, &cohort.readings)
    cdef Word* word = finish_word(e, cohort)
    word.text = <const char*>take_padded_copy(&e.arena, block.text, block.size, WORD_WIDTH)
    word.size = block.size
    word.lines = lines
    add_entry(&e.reader.words, &e.arena, hash, word)
    return True


cdef inline int _read_simple_line(Engine* e, Cohort* cohort, const char** cursor) except -1 nogil:
    cdef const char* start = cursor[0] + 1
    cdef const char* middle = _past_simple_form(start) if start[0] == c'"' else NULL
    if middle == NULL:
        return False
    cdef const char* end = seek_any(middle, WORD_WIDTH, b"\n")
    cdef const Tail* tail = tail_of(e, middle, end - middle, _split_visl_tail)
    cdef Symbol* baseform = intern_padded(e, start, middle - start)
    if not can_join(cohort, baseform, tail):
        return False
    add_joined(e, cohort, baseform, tail)
    cursor[0] = end + 1
    return True


cdef int _split_visl_tail(Engine* e, const char* text, size_t size) except -1 nogil:
    cdef const char* at = text
    cdef const char* start
    if not is_tidy(text, size):
        return False
    while at[0] == c' ':
        start = at + 1
        if start[0] in b' "\n':
            return False
        at = start
        while at[0] not in b" \n":
            at += 1
        add_tag_or_mapping(&e.draft, intern_padded(e, start, at - start))
    return at == text + size
