"""One engine, as Python sees it: bytes go in by chunks, and come out as their windows are decided."""

from cpython.buffer cimport PyBUF_SIMPLE, PyBuffer_Release, PyObject_GetBuffer
from libc.stdlib cimport free
from libc.string cimport memchr, memmove

from fomacg_py.patterns._matcher cimport matcher_new
from fomacg_py.runner._apertium_reader cimport read_apertium
from fomacg_py.runner._apertium_writer cimport write_apertium
from fomacg_py.runner._codes cimport *
from fomacg_py.runner._engine cimport Options, Reader
from fomacg_py.runner._faults cimport check_signals
from fomacg_py.runner._intake cimport end_request
from fomacg_py.runner._memory cimport put
from fomacg_py.runner._records cimport read_record, write_records, write_text_record
from fomacg_py.runner._setup cimport abandon_rule, free_engine, reset_test_order, start_engine
from fomacg_py.runner._text cimport starts_with
from fomacg_py.runner._visl_reader cimport end_visl, read_visl
from fomacg_py.runner._visl_writer cimport write_visl
from fomacg_py.runner._windows cimport release_cohort, release_first_window

from fomacg_py.base.errors import FomacgError, InputError

cdef enum:
    BYTES_BETWEEN_SIGNALS = 1 << 20


cdef class Runner:
    def __init__(
        self, LoadedImage image, dict options, list stages, bytes enabled, bint visl, bint records,
        bint recovers, bytes text_delimiter,
    ):
        cdef Engine* e = &self.engine
        cdef int traits = image.program.facts.traits
        if self.image is not None or (enabled is not None and len(enabled) != image.program.rule_count):
            raise ValueError("a runner is set up once, with a byte for each rule")
        self.image, self.records, self.recovers, self.text_delimiter = image, [], recovers, text_delimiter
        e.program, e.owner, e.options = &image.program, <void*>self, <Options>options
        e.options.ordered |= traits & ORDERED != 0
        self.read = read_visl if visl else read_apertium
        e.write = write_records if records else write_visl if visl else write_apertium
        if records:
            e.write_text = write_text_record
        e.uses_variables, e.looks_back = visl or traits & USES_VARIABLES, traits & LOOKS_BACK
        e.writes_late = visl or traits & CHANGES_OTHER_WINDOWS
        if e.options.always_span:
            e.looks_back = e.looks_ahead = e.writes_late = True
        e.looks_ahead |= traits & LOOKS_AHEAD != 0
        if text_delimiter is not None:
            e.text_delimiter = matcher_new(text_delimiter, len(text_delimiter))
        start_engine(e, stages, enabled)

    def __dealloc__(self):
        free_engine(&self.engine)
        free(self.carry.data)

    def feed(self, chunk):
        cdef Py_buffer view
        PyObject_GetBuffer(chunk, &view, PyBUF_SIMPLE)
        try:
            return self._run(<const char*>view.buf, view.len, False)
        finally:
            PyBuffer_Release(&view)

    def finish(self):
        return self._run(b"", 0, True)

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
        return [self.engine.rule_ticks[i] for i in range(self.engine.program.rule_count)]

    cdef int _enter(self) except -1:
        if self.busy or self.image is None:
            raise InputError("a session serves one caller at a time; give each thread its own")
        self.busy = True
        return 0

    cdef bytes _output(self):
        cdef Buffer* output = &self.engine.output
        cdef bytes made = output.data[:output.size] if output.size else b""
        output.size = 0
        return made

    cdef bytes _run(self, const char* data, size_t size, bint last):
        cdef size_t done = 0, step
        self._enter()
        try:
            while done < size or last:
                step = min(size - done, <size_t>BYTES_BETWEEN_SIGNALS)
                self._read(data + done, step, last)
                done += step
                if last:
                    self._reset()
                    break
                check_signals()
        except BaseException as error:
            output = self._output()
            self._reset()
            if isinstance(error, FomacgError):
                error.output = output
            raise
        finally:
            self.busy = False
        return self._output()

    cdef int _read(self, const char* data, size_t size, bint last) except -1:
        cdef Engine* e = &self.engine
        cdef Reader* r = &e.reader
        cdef const char* end
        cdef bint carried = self.carry.size
        if carried:
            put(&self.carry, data, size)
            data, size = self.carry.data, self.carry.size
        r.at = 0
        if not self.begun and size:
            self.begun = last or size >= 3 or not starts_with(b"\xef\xbb\xbf", 3, data, size)
            r.at = 3 * starts_with(data, size, b"\xef\xbb\xbf", 3)
        while self.begun or last:
            if self.skipping:
                end = <const char*>memchr(data + r.at, 0, size - r.at)
                r.at, self.skipping = end - data if end else size, end == NULL
            try:
                with nogil:
                    self.read(e, data, size, last)
                if last:
                    self._end()
                break
            except FomacgError as error:
                self._salvage(e.current == NULL)
                if not self.recovers:
                    raise
                self.report(error)
                self.skipping = True
        r.offset += r.at
        if carried:
            memmove(self.carry.data, data + r.at, size - r.at)
            self.carry.size = size - r.at
        else:
            put(&self.carry, data + r.at, size - r.at)
        r.at = 0
        return 0

    cdef int _end(self) except -1:
        with nogil:
            if self.read != read_visl:
                end_request(&self.engine)
            elif not self.engine.reader.ended:
                end_visl(&self.engine)
        return 0

    cdef int _salvage(self, bint runs) except -1:
        """Write all that came before an error. If a rule was at fault, windows go out as they stand."""
        cdef Engine* e = &self.engine
        cdef Reader* r = &e.reader
        abandon_rule(e)
        if r.unfinished and not (runs and r.faulty and self.read == read_visl):
            release_cohort(e, r.unfinished)
            r.unfinished = NULL
        r.in_blank = r.in_wordbound = r.blank_begun = r.faulty = False
        r.blank.size = 0
        if runs:
            try:
                return self._end()
            except FomacgError:
                abandon_rule(e)
        r.open = NULL
        while e.first:
            if not e.first.written:
                e.write(e, e.first)
            release_first_window(e)
        return 0

    cdef int _reset(self) except -1:
        """Be as new, but for the caches."""
        cdef Engine* e = &self.engine
        cdef Reader* r = &e.reader
        abandon_rule(e)
        if r.unfinished:
            release_cohort(e, r.unfinished)
        while e.first:
            release_first_window(e)
        if e.reordered:
            reset_test_order(e)
        e.variables.keys.count = e.variables.values.count = 0
        e.incoming.keys.count = e.incoming.values.count = 0
        r.open, r.latest, r.unfinished = NULL, NULL, NULL
        r.blank.size = r.at = r.line_number = r.cohorts_read = self.carry.size = r.offset = 0
        r.in_blank = r.in_wordbound = r.blank_begun = r.faulty = r.ignoring = r.ended = r.looked_back = False
        self.begun = self.skipping = e.relay.alone = False
        return 0
