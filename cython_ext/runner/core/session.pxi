# One engine, as Python sees it: bytes go in by chunks, and come out as their windows are decided.

cdef enum:
    BYTES_BETWEEN_SIGNALS = 1 << 20
    WORDS_AHEAD = 4

cdef const char* BYTE_ORDER_MARK = b"\xef\xbb\xbf"

cdef struct Extent:  # of a numbered word's spelling
    size_t start
    int size

cdef struct Extents:
    Extent* items
    int count
    int room


cdef class Runner:
    cdef Engine engine
    cdef readonly LoadedImage image
    cdef public list records
    cdef bytes text_delimiter  # the matcher points into it
    cdef Buffer carry  # the input that the reader could not take yet
    cdef Buffer spellings
    cdef Extents extents
    cdef bint recovers  # after a fault, it goes on with the next request
    cdef bint skipping  # to the next request
    cdef bint begun
    cdef bint busy

    def __init__(
        self,
        LoadedImage image not None,
        dict options not None,
        list stages not None,
        bytes enabled,
        str reads not None,
        str writes not None,
        bint recovers,
        bytes text_delimiter,
    ):
        cdef Engine* e = &self.engine
        if self.image is not None or (enabled is not None and len(enabled) != image.program.count.rules):
            raise ValueError("a runner is set up once, with a byte for each rule")
        self.image = image
        self.records = []
        self.recovers = recovers
        self.text_delimiter = text_delimiter
        e.owner = <void*>self
        e.options = <Options>options
        choose_formats(e, reads, writes)
        if text_delimiter is not None:
            e.reader.visl.text_delimiter = matcher_new(text_delimiter, len(text_delimiter))
        start_engine(e, image, stages, enabled)

    def __dealloc__(self):
        free_engine(&self.engine)
        free(self.carry.data)
        free(self.spellings.data)
        free(self.extents.items)

    def feed(self, chunk):
        cdef Py_buffer view
        PyObject_GetBuffer(chunk, &view, PyBUF_SIMPLE)
        try:
            return self._run(<const char*>view.buf, view.len, NULL, 0, False)
        finally:
            PyBuffer_Release(&view)

    def feed_words(self, bytes text not None, bytes marks not None):
        if self.engine.reader.read != read_apertium:
            raise ValueError("only the Apertium stream has numbered words")
        cdef const WordMark* first = <const WordMark*><const char*>marks
        return self._run(text, len(text), first, len(marks) // sizeof(WordMark), False)

    def finish(self):
        return self._run(b"", 0, NULL, 0, True)

    def feed_record(self, tuple record not None):
        self._enter()
        try:
            read_record(&self.engine, record)
        except BaseException:
            self._reset()
            raise
        finally:
            self.busy = False

    def position(self):
        return self.engine.reader.line_number + 1, self.engine.reader.offset + self.engine.reader.at

    def cohorts_read(self):
        return self.engine.reader.cohorts_read

    def rule_nanoseconds(self):
        return [self.engine.run.nanoseconds[i] for i in range(self.engine.program.count.rules)]

    def carried(self):
        return self.carry.data[:self.carry.size] if self.carry.size else b""

    def fingerprint(self):
        return None if shows_numbers(&self.engine) else engine_fingerprint(&self.engine, &self.carry)

    def counts(self):
        return self.engine.queue.cohort_count, self.engine.queue.window_count, self.engine.reader.cohorts_read

    def add_to_counts(self, int64_t cohorts, int64_t windows, int64_t cohorts_read):
        renumber(&self.engine, cohorts, windows)
        self.engine.reader.cohorts_read += cohorts_read

    def restart_at(self, int64_t offset, int64_t line, bytes data not None, Py_ssize_t skipped):
        cdef const char* text = data
        if not 0 <= skipped <= len(data):
            raise ValueError("more bytes are skipped than there are")
        with nogil:
            line += count_bytes(text, skipped, c'\n')
        offset += skipped
        self._reset()
        self.begun = True
        self.engine.reader.offset = offset
        self.engine.reader.line_number = line
        self.engine.queue.cohort_count = FIRST_GUESSED_NUMBER

    cdef int _enter(self) except -1:
        if self.busy or self.engine.agenda.outside == NULL:
            raise InputError("a session serves one caller at a time; give each thread its own")
        self.busy = True
        return 0

    cdef bytes _take_output(self):
        cdef Buffer* output = &self.engine.writer.output
        cdef bytes made = output.data[:output.size] if output.size else b""
        output.size = 0
        return made

    cdef bytes _run(self, const char* data, size_t size, const WordMark* marks, size_t mark_count, bint last):
        cdef size_t done = 0
        cdef size_t i
        self._enter()
        try:
            for i in range(mark_count):
                if not done <= marks[i].offset <= <size_t>marks[i].offset + marks[i].size <= size:
                    raise ValueError("the marks do not fit their text")
                if i + 2 * WORDS_AHEAD < mark_count:
                    self._prefetch_words(marks + i)
                self._read(data + done, marks[i].offset - done, False)
                self._read_word(data, &marks[i])
                done = marks[i].offset + marks[i].size
            while size - done > BYTES_BETWEEN_SIGNALS:
                self._read(data + done, BYTES_BETWEEN_SIGNALS, False)
                done += BYTES_BETWEEN_SIGNALS
                check_signals()
            self._read(data + done, size - done, last)
            if last:
                self._reset()
        except BaseException as error:
            output = self._take_output()
            self._reset()
            if isinstance(error, FomacgError):
                error.output = output
            raise
        finally:
            self.busy = False
        return self._take_output()

    cdef int _read(self, const char* data, size_t size, bint last) except -1:
        cdef Reader* reader = &self.engine.reader
        put(&self.carry, data, size)  # so that it is padded
        data = self.carry.data
        size = self.carry.size
        if not self.begun and size:
            self.begun = last or size >= 3 or memcmp(data, BYTE_ORDER_MARK, size) != 0
            reader.at = 3 if starts_with(data, size, BYTE_ORDER_MARK) else 0
        while (self.begun or last) and not self._read_or_recover(data, size, last):
            pass
        self.carry.size = size - reader.at
        if self.carry.size:
            memmove(self.carry.data, data + reader.at, self.carry.size)
        reader.offset += reader.at
        reader.at = 0
        return 0

    cdef int _read_or_recover(self, const char* data, size_t size, bint last) except -1:
        """Says whether it has come to the end of the data."""
        cdef Engine* e = &self.engine
        cdef const char* nul
        if self.skipping:
            nul = <const char*>memchr(data + e.reader.at, 0, size - e.reader.at)
            e.reader.at = nul - data if nul else size
            self.skipping = nul == NULL
        try:
            if size < 16 and not last:  # too little to be worth letting other threads run
                e.reader.read(e, data, size, last)
                return True
            with nogil:
                e.reader.read(e, data, size, last)
                if last:
                    e.reader.end(e)
        except FomacgError as error:
            self._recover(error)
            return False
        return True

    cdef int _read_word(self, const char* data, const WordMark* mark) except -1:
        cdef Extents* extents = &self.extents
        if mark.number >= MOST_WORD_NUMBERS or (mark.size == 0 and <int>mark.number >= extents.count):
            raise ValueError("a word's number is too large, or has not been spelled")
        if mark.size:
            while extents.count <= <int>mark.number:
                (<Extent*>append(extents, sizeof(Extent)))[0] = Extent(0, 0)
            self._keep_spelling(&extents.items[mark.number], data + mark.offset, mark.size)
        cdef Extent extent = extents.items[mark.number]
        cdef Spelling spelling = Spelling(self.spellings.data + extent.start, extent.size)
        if self.carry.size or self.skipping or self.engine.reader.apertium.in_blank:
            if <int>mark.number < self.engine.reader.numbered.count:
                self.engine.reader.numbered.items[mark.number] = NULL
            return self._read(spelling.text, spelling.size, False)
        self.begun = True
        try:
            read_numbered_word(&self.engine, mark.number, spelling.text, spelling.size, mark.size != 0)
        except FomacgError as error:
            self._recover(error)
        self.engine.reader.offset += spelling.size
        self.engine.reader.at = 0
        return 0

    cdef inline void _prefetch_words(self, const WordMark* marks) noexcept:
        """Most of a known word's time would go in waiting for memory."""
        cdef const Words* words = &self.engine.reader.numbered
        if marks[2 * WORDS_AHEAD].number < <uint32_t>min(words.count, self.extents.count):
            prefetch(words.items + marks[2 * WORDS_AHEAD].number)
            prefetch(self.extents.items + marks[2 * WORDS_AHEAD].number)
        if marks[WORDS_AHEAD].number < <uint32_t>words.count:
            prefetch(words.items[marks[WORDS_AHEAD].number])

    cdef int _keep_spelling(self, Extent* extent, const char* text, int size) except -1:
        """A number that is used again takes the room of its old word, if that is enough."""
        if size > extent.size:
            extent.start = self.spellings.size
            reserve(&self.spellings, size)
            self.spellings.size += size
        extent.size = size
        memcpy(self.spellings.data + extent.start, text, size)
        return 0

    cdef int _recover(self, error) except -1:
        self._salvage()
        if not self.recovers:
            raise error
        self.report(error)
        self.skipping = True
        return 0

    cdef int _salvage(self) except -1:
        """Write all that came before an error. If a rule was at fault, windows go out as they stand."""
        cdef Engine* e = &self.engine
        cdef bint rules_are_sound = e.queue.current == NULL
        abandon_rule(e)
        if not (rules_are_sound and e.reader.faulty and e.reader.has_commands):
            drop_unfinished(e)
        leave_blank(&e.reader)
        if rules_are_sound:
            try:
                return e.reader.end(e)
            except FomacgError:
                abandon_rule(e)
                drop_unfinished(e)
        e.queue.open = NULL
        while e.queue.first:
            write_window(e, e.queue.first)
            release_first_window(e)
        return 0

    cdef void _reset(self) noexcept:
        """Be as new, but for the caches."""
        reset_engine(&self.engine)
        self.carry.size = 0
        self.spellings.size = 0
        self.extents.count = 0
        self.begun = False
        self.skipping = False
