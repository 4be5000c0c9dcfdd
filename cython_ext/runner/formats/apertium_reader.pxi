# Splits the Apertium stream into cohorts and the text between them.
#
# A *mark* is a byte between cohorts that is not plain ASCII text, with what belongs to it: a backslash and
# the byte that it escapes, a bracket, a line break, a NUL, or a run of longer characters.

cdef enum:
    CACHE_LINE = 64
    SHORTEST_COMMAND = 15  # [<STREAMCMD:x>]

cdef unsigned char IS_PLAIN_TEXT[256]
memset(IS_PLAIN_TEXT, True, 128)
for sign in "^$[]\\\n\0":
    IS_PLAIN_TEXT[ord(sign)] = False


cdef int read_apertium(Engine* e, const char* data, size_t size, bint last) except -1 nogil:
    cdef Reader* reader = &e.reader
    cdef ApertiumReader* own = &reader.apertium
    cdef size_t at, end
    own.next = &own.ahead[MOST_GLIMPSES]
    while reader.at < size:
        at = reader.at
        at += (at + 1 < size) & IS_PLAIN_TEXT[<unsigned char>data[at]]  # a space or none, without a guess
        while at < size and IS_PLAIN_TEXT[<unsigned char>data[at]]:
            at += 1
        if at < size and data[at] == c'^' and not own.in_blank:
            _take_plain_text(e, data + reader.at, at - reader.at)
            reader.at = at
            if not _read_cohort(e, data + at, size - at, last):
                break
            continue
        end = _mark_end(data, size, at)
        put(&own.blank, data + reader.at, end - reader.at)
        reader.at = at
        if at == size or not _read_mark(e, data + at, end - at, size - at, last):
            break
    return _end_text(e) if last else _pass_settled_blank(e)


# ---- Text

cdef inline int _take_plain_text(Engine* e, const char* text, size_t size) except -1 nogil:
    """A cohort follows it."""
    cdef Cohort* latest = e.reader.latest
    if e.reader.apertium.blank.size:
        return put(&e.reader.apertium.blank, text, size)
    e.reader.apertium.blank_begun |= size != 0
    if latest and e.queue.open and latest.text.size + size <= MOST_TEXT_BYTES:  # inside a window
        return put_padded(&latest.text, text, size, BLANK_WIDTH)
    return take_text(e, text, size) if size else 0


cdef int _pass_settled_blank(Engine* e) except -1 nogil:
    """The data has run out. What may yet turn out to belong to the next cohort is held."""
    cdef const Buffer* blank = &e.reader.apertium.blank
    if blank.size > MOST_TEXT_BYTES:
        _apertium_fault(e, "there are more than {} bytes of text between two cohorts", MOST_TEXT_BYTES)
    if blank.size and not e.reader.apertium.in_blank and find(blank.data, blank.size, b"[[") < 0:
        _pass_blank(e)
    return 0


cdef int _pass_blank(Engine* e) except -1 nogil:
    cdef ApertiumReader* own = &e.reader.apertium
    cdef size_t size = own.blank.size
    own.blank.size = 0
    own.blank_begun = True
    return take_text(e, own.blank.data, size) if size else 0


cdef int _apertium_fault(Engine* e, const char* cause, long long limit) except -1 nogil:
    _pass_blank(e)
    return bad_stream(e, cause, limit)


cdef int _end_text(Engine* e) except -1 nogil:
    if e.reader.apertium.in_blank:
        warn(e, "the stream may be cut off: a [ has no ], so all that follows it is taken as text")
    _pass_blank(e)
    leave_blank(&e.reader)
    return 0


cdef size_t _mark_end(const char* data, size_t size, size_t at) noexcept nogil:
    """It is `at` itself where the mark cannot join the text as it stands."""
    cdef size_t end = at
    if at == size or data[at] == 0 or data[at] == c'$':
        return at
    if data[at] == c'\\':
        if at + 1 == size:
            return at
        return at + 2 if data[at + 1] and is_ascii(data[at + 1]) else at + 1
    while end < size and not is_ascii(data[end]):
        end += 1
    return at + valid_prefix(data + at, end - at) if end > at else at + 1


cdef int _read_mark(Engine* e, const char* text, size_t taken, size_t size, bint last) except -1 nogil:
    """Act on a mark, of which `taken` bytes have just joined the blank. Says whether to go on."""
    cdef Reader* reader = &e.reader
    if text[0] == 0:
        _end_text(e)
        end_request(e)
        clear_variables(&e.queue.incoming)
        reader.at += 1
        take_text(e, text, 1)
    elif taken:
        reader.at += taken
        reader.line_number += text[taken - 1] == c'\n'
        _read_bracket(e, text[0])
    elif text[0] == c'$' and not reader.apertium.in_blank:
        _apertium_fault(e, "a $ has no ^ before it; write \\$ in text", 0)
    elif text[0] == c'$' or (last and text[0] == c'\\'):
        reader.at += 1
        put(&reader.apertium.blank, text, 1)
    elif text[0] == c'\\' or (not last and is_cut_character(text, size)):
        return False
    else:
        _apertium_fault(e, "the stream is not UTF-8", 0)
    return True


cdef inline int _read_bracket(Engine* e, char mark) except -1 nogil:
    """A command is a superblank that is all the text since the last cohort."""
    cdef ApertiumReader* own = &e.reader.apertium
    if mark == c'[':
        own.in_wordbound = own.in_blank
        own.in_blank = True
    elif mark == c']' and own.in_wordbound:
        own.in_wordbound = False
    elif mark == c']' and own.in_blank:
        own.in_blank = False
        if not own.blank_begun and own.blank.size >= SHORTEST_COMMAND:
            if own.blank.data[own.blank.size - 2] == c'>':
                read_variable_command(e, own.blank.data + 1, own.blank.size - 3)
    return 0


cdef size_t _wordbound_size(const char* blank, size_t size) noexcept nogil:
    """How much of the blank's end belongs to the next cohort. The closing [[/]] never does."""
    cdef Py_ssize_t start = find(blank, size, b"[[")
    if start < 0 or blank[size - 1] != c']' or blank[size - 2] != c']':
        return 0
    return 0 if starts_with(blank + start, size - start, b"[[/]]") else size - start


# ---- Cohorts

cdef inline int _read_cohort(Engine* e, const char* text, size_t room, bint last) except -1 nogil:
    """Says whether the cohort was whole."""
    cdef Glimpse seen = _take_glimpse(&e.reader, text, text + room)
    if seen.size == 0:
        _check_cohort(e, text, room, last, False)
        return False
    cdef Cohort* cohort = cohort_after_blank(e)
    spell_cohort(e, cohort, text, seen.size, seen.hash)
    e.reader.at += seen.size
    take_apertium_cohort(e, cohort)
    return True


cdef inline Glimpse _take_glimpse(Reader* reader, const char* text, const char* end) noexcept nogil:
    cdef ApertiumReader* own = &reader.apertium
    if own.next.text != text:
        _look_ahead(&reader.words, own.ahead, text, end)
        own.next = own.ahead
    own.next += 1
    return (own.next - 1)[0]


cdef void _look_ahead(const Table* words, Glimpse* ahead, const char* text, const char* end) noexcept nogil:
    """Most of a known word's time would go in waiting for memory, so we ask for several at once.

    Where the later ones start is a guess, since a ^ may stand in a blank.
    """
    cdef const char* word
    cdef int count = 0
    cdef size_t size
    cdef int i
    while text and count < MOST_GLIMPSES:
        size = _cohort_size(text, end)
        ahead[count] = Glimpse(text, size, hash_padded(text, size, WORD_WIDTH))
        prefetch(words.entries + (ahead[count].hash & words.mask))
        count += 1
        text = _next_start(text + size, end) if size else NULL
    ahead[count].text = NULL
    for i in range(count):
        word = <const char*>words.entries[ahead[i].hash & words.mask].item
        prefetch(word)
        prefetch(word + CACHE_LINE)
        prefetch(word + 2 * CACHE_LINE)


cdef inline const char* _next_start(const char* text, const char* end) noexcept nogil:
    cdef uint64_t starts = where_any(text, TAG_WIDTH, b"^") & first_bits(end - text)
    return text + lowest_bit(starts) if starts else NULL


cdef inline Cohort* cohort_after_blank(Engine* e) except NULL nogil:
    """Pass on the text before a cohort, and start that. Its wordbound blank stays, in case it has a fault."""
    cdef Buffer* blank = &e.reader.apertium.blank
    cdef size_t passed
    if blank.size:
        passed = blank.size - _wordbound_size(blank.data, blank.size)
        take_text(e, blank.data, passed)
        blank.size -= passed
        memmove(blank.data, blank.data + passed, blank.size)
    before_cohort(e)
    return start_cohort(e, NULL)


cdef inline Word* spell_cohort(
    Engine* e, Cohort* cohort, const char* text, size_t size, uint64_t hash
) except NULL nogil:
    """Each distinct cohort is checked and parsed once."""
    cdef Word* word = <Word*>find_padded(&e.reader.words, text, size, hash, WORD_WIDTH)
    if word == NULL:
        return _new_word(e, cohort, text, size, hash)
    fill_cohort(cohort, word)
    return word


cdef Word* _new_word(
    Engine* e, Cohort* cohort, const char* text, size_t size, uint64_t hash
) except NULL nogil:
    cdef bint is_sound = size <= MOST_COHORT_BYTES and is_tidy(text, size)
    if not is_sound:
        _check_cohort(e, text, size, True, True)
    cdef Word* word = parse_word(e, cohort, text, size)
    if not is_sound:
        word.lines = count_bytes(text, size, c'\n')
    if e.options.word_cache:
        add_entry(&e.reader.words, &e.arena, hash, word)
    return word


cdef inline int take_apertium_cohort(Engine* e, Cohort* cohort) except -1 nogil:
    cdef ApertiumReader* own = &e.reader.apertium
    if own.blank.size:
        put(&cohort.blank, own.blank.data, own.blank.size)
        own.blank.size = 0
    own.blank_begun = False
    e.reader.line_number += cohort.word.lines
    return take_cohort(e, cohort)


cdef inline size_t _cohort_size(const char* text, const char* end) noexcept nogil:
    """Up to the first $ that is not escaped, or 0."""
    cdef const char* at = text
    cdef const char* before
    cdef uint64_t signs
    while at < end:
        signs = where_any(at, WORD_WIDTH, b"$") & first_bits(end - at)
        if signs == 0:
            at += WORD_WIDTH
            continue
        at += lowest_bit(signs)
        before = at - 1
        while before[0] == c'\\':
            before -= 1
        if (at - before) % 2:
            return at + 1 - text
        at += 1
    return 0


cdef int _check_cohort(Engine* e, const char* text, size_t size, bint last, bint whole) except -1 nogil:
    cdef const char* nul = <const char*>memchr(text, 0, size)
    cdef size_t valid = valid_prefix(text, nul - text if nul else size)
    if valid > MOST_COHORT_BYTES:
        _apertium_fault(
            e, "a cohort has more than {} bytes; perhaps a ^ lacks its backslash", MOST_COHORT_BYTES
        )
    if valid < size and text[valid] and (whole or not is_cut_character(text + valid, size - valid)):
        e.reader.at += valid
        _apertium_fault(e, "the stream is not UTF-8", 0)
    if nul or (last and not whole):
        _apertium_fault(e, "the stream is cut off inside a cohort: a ^ has no $", 0)
    return 0
