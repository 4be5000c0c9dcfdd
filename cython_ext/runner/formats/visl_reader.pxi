# Reads the VISL stream: cohorts, text and stream commands.
#
# Commands are echoed at once, between the windows that have been written. So that they fall where CG-3 puts
# them, windows are run and written exactly as late as CG-3 does it.
#
# Most cohorts are taken as a whole block: see visl_blocks.pxi. Further readings may still follow one, after
# text or under another indent, and then the block is parsed again after all.

cdef enum:
    COMMAND_START_SIZE = 11  # of <STREAMCMD:


cdef int read_visl(Engine* e, const char* data, size_t size, bint last) except -1 nogil:
    cdef Reader* reader = &e.reader
    while reader.at < size and not reader.visl.has_exited:
        if not _read_next(e, data + reader.at, size - reader.at, last):
            return 0
    reader.at = size
    return 0


cdef inline int _read_next(Engine* e, const char* text, size_t room, bint last) except -1 nogil:
    """Read a block or a line, and say whether there was enough data for that."""
    cdef size_t size = 0
    if starts_with(text, room, b'"<') and e.options.word_cache and not e.reader.visl.ignoring:
        size = block_size(text, room)
    if size:
        return _read_block(e, text, size)
    return _read_one_line(e, text, room, last) != 0


cdef inline int _read_block(Engine* e, const char* text, size_t size) except -1 nogil:
    cdef uint64_t hash = hash_padded(text, size, WORD_WIDTH)
    cdef Word* word = <Word*>find_padded(&e.reader.words, text, size, hash, WORD_WIDTH)
    cdef const Entry* entries = e.reader.words.entries
    cdef size_t first_size = simple_wordform_size(text) if word == NULL and e.options.tail_cache else 0
    if word == NULL and first_size == 0:
        return _read_lines(e, text, size, hash)
    _next_cohort(e)
    cdef Cohort* cohort = start_cohort(e, NULL)
    if word and entries == e.reader.words.entries:  # or else the caches may have been renewed
        fill_cohort(cohort, word)
    elif word or not read_simple_block(e, cohort, Spelling(text, <int>size), first_size, hash):
        drop_unfinished(e)
        return _read_lines(e, text, size, hash)
    count_cohort(e, cohort)
    e.reader.at += size
    e.reader.line_number += cohort.word.lines
    return True


cdef int _read_lines(Engine* e, const char* text, size_t size, uint64_t hash) except -1 nogil:
    """Those of a block."""
    cdef VislReader* own = &e.reader.visl
    cdef size_t at = 0
    cdef int64_t cohorts = e.reader.cohorts_read
    cdef int64_t oddities = own.oddities
    while at < size and not own.has_exited:
        at += _read_one_line(e, text + at, size - at, True)
    if own.oddities == oddities and e.reader.cohorts_read == cohorts + 1:
        own.block = Spelling(<const char*>take_copy(&e.arena, text, size), <int>size)
        own.block_hash = hash
    return True


cdef Py_ssize_t _read_one_line(Engine* e, const char* text, size_t room, bint last) except -1 nogil:
    """A NUL ends a line too, and a request. Gives how many bytes it has read."""
    cdef Reader* reader = &e.reader
    cdef const char* end = <const char*>memchr(text, c'\n', room)
    cdef size_t size = end + 1 - text if end else room
    cdef const char* nul = <const char*>memchr(text, 0, size)
    if nul:
        size = nul - text
    if size > MOST_COHORT_BYTES:
        bad_stream(e, "a line has more than {} bytes", MOST_COHORT_BYTES)
    if not (end or nul or last):
        return 0
    cdef size_t valid = valid_prefix(text, size)
    if valid < size:
        reader.at += valid
        bad_stream(e, "the stream is not UTF-8", 0)
    if size:
        _read_line(e, text, size)
    reader.at += size
    if nul == NULL:
        reader.line_number += end != NULL
        return size
    reader.visl.oddities += 1
    _end_visl_request(e)
    reader.at += 1
    take_text(e, nul, 1)
    return size + 1


cdef int _read_line(Engine* e, const char* text, size_t size) except -1 nogil:
    cdef VislReader* own = &e.reader.visl
    clean_line(&own.line, text, size)
    if not own.ignoring and _read_cohort_line(e, text, size):
        return 0
    own.oddities += 1
    if starts_with(own.line.data, own.line.size, b"<STREAMCMD:") and _read_command(e):
        return 0
    return _read_text(e, text, size)


cdef inline int _read_cohort_line(Engine* e, const char* text, size_t size) except -1 nogil:
    """Says whether it was a wordform's line or a reading's."""
    cdef const Buffer* line = &e.reader.visl.line
    cdef bint deleted = e.options.read_deleted and starts_with(line.data, line.size, b'; "')
    if starts_with(line.data, line.size, b'"<'):
        if wordform_size(line.data) == 0:
            warn(e, "the line looks like a cohort, but its wordform is not closed; it is taken as text")
            return False
        _next_cohort(e)
        count_cohort(e, start_cohort(e, NULL))
        read_wordform_line(e, e.reader.unfinished)
        return True
    if e.reader.unfinished == NULL or not (deleted or starts_with(line.data, line.size, b' "')):
        return False
    e.reader.visl.block.text = NULL
    if e.reader.unfinished.word:
        _parse_block_again(e, e.reader.unfinished)
        clean_line(&e.reader.visl.line, text, size)
    return read_reading_line(e, text, size, deleted)


cdef int _parse_block_again(Engine* e, Cohort* cohort) except -1 nogil:
    cdef const char* at = cohort.word.text
    cdef const char* end = at + cohort.word.size
    cdef size_t size
    cohort.word = NULL
    cohort.flags = 0
    cohort.readings.count = 0
    while at < end:
        size = <const char*>memchr(at, c'\n', end - at) + 1 - at
        clean_line(&e.reader.visl.line, at, size)
        if at[0] == c'\t':
            read_reading_line(e, at, size, False)
        else:
            read_wordform_line(e, cohort)
        at += size
    return 0


# ---- Windows

cdef int _finish_cohort(Engine* e, Cohort* cohort) except -1 nogil:
    cdef VislReader* own = &e.reader.visl
    cdef Word* word
    if cohort.word == NULL:
        finish_readings(e, cohort)
        word = finish_word(e, cohort)
        if own.block.text:
            word.text = own.block.text
            word.size = own.block.size
            word.lines = count_bytes(word.text, word.size, c'\n')
            add_entry(&e.reader.words, &e.arena, own.block_hash, word)
    own.block.text = NULL
    if cohort.flags & HAS_EDGE_TAGS:
        absorb_cohort(e, cohort)
    if e.options.dep_delimit and _starts_sentence(e, cohort):
        resolve_parents(e, cohort.number)
        close_window(e)
        e.queue.open = new_window(e, e.queue.last)
        adopt_variables(&e.queue, e.queue.open)
        e.structure.last_given = 0
    return 0


cdef inline bint _starts_sentence(const Engine* e, const Cohort* cohort) noexcept nogil:
    """By its number in the input's dependencies, which has fallen or has jumped."""
    cdef int64_t rise = cohort.edges.given - e.structure.last_given
    if e.structure.last_given == 0 or cohort.readings.items[0].flags & MAGIC:
        return False
    return not 0 < rise <= e.options.dep_delimit


cdef int _next_cohort(Engine* e) except -1 nogil:
    """Place the cohort that has just ended, and open a window for the next."""
    cdef Queue* queue = &e.queue
    cdef Cohort* cohort = e.reader.unfinished
    cdef bint ends
    if cohort:
        _finish_cohort(e, cohort)
        if queue.open.cohorts.count >= e.options.soft_limit and not e.reader.visl.looked_back:
            _split_at_soft_delimiter(e)
        ends = ends_window(e, cohort, queue.open.cohorts.count)
        e.reader.unfinished = NULL
        append_cohort(e, queue.open, cohort)
        if ends:
            close_window(e)
    elif queue.open:
        return 0  # this is the second call for one cohort
    if queue.open == NULL:
        queue.open = new_window(e, queue.last)
    catch_up(e, e.options.windows + 1)
    if queue.open.all.count == 1:
        adopt_variables(queue, queue.open)
    return bound_caches(e)


cdef int _split_at_soft_delimiter(Engine* e) except -1 nogil:
    cdef Window* window = e.queue.open
    cdef int i
    e.reader.visl.looked_back = True
    for i in range(window.cohorts.count - 1, 0, -1):
        if is_delimiter(e, window.cohorts.items[i], e.program.facts.soft_delimiters):
            e.queue.open = split_window(e, window, window.cohorts.items[i])
            e.reader.visl.looked_back = False
            break
    return 0


cdef int _end_open_window(Engine* e) except -1 nogil:
    cdef Cohort* cohort = e.reader.unfinished
    if cohort:
        _finish_cohort(e, cohort)
        e.reader.unfinished = NULL
        append_cohort(e, e.queue.open, cohort)
    e.reader.latest = NULL
    return close_window(e)


cdef int _end_visl_request(Engine* e) except -1 nogil:
    """Variables that no window has taken are echoed."""
    _end_open_window(e)
    end_request(e)
    if e.writer.write_window == write_visl:
        write_variables(e, &e.queue.incoming.keys, &e.queue.incoming)
    clear_variables(&e.queue.incoming)
    return 0


cdef int end_visl(Engine* e) except -1 nogil:
    """After EXIT, nothing more is written."""
    if e.reader.visl.has_exited:
        return 0
    e.queue.has_ended = True
    _end_visl_request(e)
    e.queue.has_ended = False
    return 0


# ---- Commands and text

cdef int _read_command(Engine* e) except -1 nogil:
    """Says whether the line was one."""
    cdef VislReader* own = &e.reader.visl
    cdef const char* name = own.line.data + COMMAND_START_SIZE
    if strcmp(name, b"FLUSH>") == 0:
        _end_open_window(e)
        end_request(e)
    elif strcmp(name, b"IGNORE>") == 0:
        own.ignoring = True
    elif strcmp(name, b"RESUME>") == 0:
        own.ignoring = False
    elif strcmp(name, b"EXIT>") == 0:
        own.has_exited = True
    elif own.line.size > VARIABLE_COMMAND_SIZE:
        return read_variable_command(e, own.line.data, own.line.size - 1)
    else:
        return False
    put_char(&own.line, c'\n')
    e.writer.write_text(e, own.line.data, own.line.size)
    return True


cdef int _is_text_delimiter(Engine* e, const char* text, size_t size) except -1 nogil:
    cdef Span tags = e.program.facts.text_delimiters
    cdef int i
    if e.reader.visl.text_delimiter:
        return matcher_search(e.reader.visl.text_delimiter, 0, text, size, NULL, 0)
    for i in range(tags.start, end_of(tags)):
        if search_text(e, listed_tag(e, i), text, size, NULL):
            return True
    return False


cdef int _read_text(Engine* e, const char* text, size_t size) except -1 nogil:
    if e.reader.unfinished and _is_text_delimiter(e, text, size):
        _end_open_window(e)
    elif e.reader.unfinished or e.queue.last == NULL:
        return take_text(e, text, size)
    return put_text(e, &e.queue.last.text_after, text, size)
