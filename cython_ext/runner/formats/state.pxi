# A stream format is a reader and a writer. registry.pxi names them.

# Reads from `data + reader.at` on, as far as it can, and leaves `reader.at` there. It is given the rest
# again, with more after it. `last` says that there is no more. The data is padded.
ctypedef int (*Read)(Engine* e, const char* data, size_t size, bint last) except -1 nogil
# The input has ended, or a NUL has ended a request: run and write all that has been read.
ctypedef int (*End)(Engine* e) except -1 nogil
ctypedef int (*WriteWindow)(Engine* e, Window* window) except -1 nogil
# Text that belongs to no cohort, or to one that has been written.
ctypedef int (*WriteText)(Engine* e, const char* text, size_t size) except -1 nogil

cdef struct Glimpse:  # of a cohort in the data
    const char* text
    size_t size  # 0 if it is not whole
    uint64_t hash

cdef enum:
    MOST_GLIMPSES = 16

cdef struct ApertiumReader:
    Glimpse ahead[MOST_GLIMPSES + 1]  # the last has no text
    Glimpse* next
    Buffer blank  # the text since the last cohort that has not been passed on
    bint in_blank  # between [ and ]
    bint in_wordbound
    bint blank_begun  # some of the text has been passed on
    Symbols tags  # scratch: those of all a reading's levels
    Ints level_starts
    Symbols level_tags

cdef struct VislReader:
    Buffer line  # with its spaces made plain
    Readings levels  # of the latest reading
    Ints indents  # of those levels
    Symbols mappings  # they wait until their readings have their subreadings
    Ints mapped  # the index of the reading for each
    Spelling block  # the unfinished cohort's lines, while they may make it a word
    uint64_t block_hash
    int64_t oddities  # counts what keeps a block from being a word: text, warnings and NULs
    Matcher* text_delimiter  # that the options give, or NULL
    bint ignoring
    bint has_exited
    bint looked_back  # for a soft delimiter, in vain

cdef struct Reader:
    Read read
    End end
    bint has_commands  # which are echoed between the windows
    size_t at  # in the data that is being read
    int64_t offset  # of that data in the stream
    int64_t line_number  # from 0
    int64_t cohorts_read
    Cohort* unfinished  # it is not in a window yet
    Cohort* latest  # the text that follows belongs to it
    bint faulty  # the stream is at fault, and not a rule
    Table words
    Table tails
    Words numbered  # see formats/numbered_words.pxi
    ApertiumReader apertium
    VislReader visl

cdef struct Writer:
    WriteWindow write_window
    WriteText write_text
    bint echoes  # its format is the reader's, so that what is unchanged can be copied from the input
    Buffer output
    Readings sorted  # scratch
    Ints marks  # scratch
    Symbols names  # scratch


cdef int start_words(Engine* e) except -1 nogil:
    e.reader.numbered.count = 0
    e.reader.visl.block.text = NULL
    start_table(&e.reader.tails, &e.arena, 1024)
    return start_table(&e.reader.words, &e.arena, 1024)


cdef void reset_reader(Engine* e) noexcept nogil:
    cdef Reader* reader = &e.reader
    drop_unfinished(e)
    leave_blank(reader)
    reader.at = 0
    reader.offset = 0
    reader.line_number = 0
    reader.cohorts_read = 0
    reader.latest = NULL
    reader.numbered.count = 0
    reader.visl.ignoring = False
    reader.visl.has_exited = False
    reader.visl.looked_back = False


cdef void drop_unfinished(Engine* e) noexcept nogil:
    if e.reader.unfinished:
        release_cohort(e, e.reader.unfinished)
    e.reader.unfinished = NULL


cdef void leave_blank(Reader* reader) noexcept nogil:
    reader.faulty = False
    reader.apertium.blank.size = 0
    reader.apertium.in_blank = False
    reader.apertium.in_wordbound = False
    reader.apertium.blank_begun = False


cdef void free_formats(Reader* reader, Writer* writer) noexcept nogil:
    free(reader.numbered.items)
    free(reader.apertium.blank.data)
    free(reader.apertium.tags.items)
    free(reader.apertium.level_starts.items)
    free(reader.apertium.level_tags.items)
    free(reader.visl.line.data)
    free(reader.visl.levels.items)
    free(reader.visl.indents.items)
    free(reader.visl.mappings.items)
    free(reader.visl.mapped.items)
    free_matcher(&reader.visl.text_delimiter)
    free(writer.output.data)
    free(writer.sorted.items)
    free(writer.marks.items)
    free(writer.names.items)
