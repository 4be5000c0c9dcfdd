# Gives the grammar's own tags their symbols: those in the image, and those that varstrings spell.
#
# The grammar's parser is in Python, and loading it takes longer than most runs. So the common things that a
# varstring spells are recognised here, and only the rest is handed to the parser, once for each spelling.

cdef enum:
    FORMS = TAG_WORDFORM | TAG_BASEFORM

cdef struct Generated:  # starts as a Spelling
    const char* text
    int size
    Symbol* tag


cdef inline Symbol* grammar_tag(Engine* e, int row) except NULL nogil:
    if e.lexicon.grammar_tags[row] == NULL:
        e.lexicon.grammar_tags[row] = _from_row(e, &e.program.tags[row])
    return e.lexicon.grammar_tags[row]


cdef inline Symbol* listed_tag(Engine* e, int index) except NULL nogil:
    return grammar_tag(e, e.program.tag_lists[index])


cdef Symbol* _from_row(Engine* e, const TagRow* row) except NULL nogil:
    cdef const char* text = e.program.text + row.text.start
    if not row.flags & ~FORMS:
        return intern(e, text, row.text.count)
    cdef Symbol* symbol = _special_symbol(e, text, row.text.count, row.flags)
    cdef Meaning* meaning = symbol.meaning
    meaning.pattern = Spelling(e.program.text + row.pattern.start, row.pattern.count)
    meaning.context = row.context
    meaning.set = row.set
    meaning.slots = row.slots
    if row.key >= 0:
        meaning.key = grammar_tag(e, row.key)
    if row.value >= 0:
        meaning.value = grammar_tag(e, row.value)
    return symbol


cdef Symbol* _special_symbol(Engine* e, const char* text, size_t size, int flags) except NULL nogil:
    cdef Symbol* symbol = blank_symbol(e, text, size)
    cdef Meaning* meaning = meaning_of(e, symbol)
    cdef int start
    symbol.flags = flags
    symbol.traits |= IS_SPECIAL
    meaning.set = -1
    meaning.search = -1
    if flags & TAG_ICASE:
        fold(&e.lexicon, symbol)
        _keep(e, &meaning.folded, e.lexicon.folded.data, e.lexicon.folded.size)
    if flags & TAG_NUMERIC:
        start = read_comparison(symbol.text, symbol.size, meaning)
        if start < 0:
            symbol.flags = TAG_FAILFAST  # which matches nothing
        elif not read_value(symbol.text + start, symbol.size - 1 - start, &meaning.number):
            compile_formula(e, meaning, symbol.text + start, symbol.size - 1 - start)
    return symbol


cdef inline int _keep(Engine* e, Spelling* kept, const char* text, size_t size) except -1 nogil:
    kept[0] = Spelling(<const char*>take_copy(&e.arena, text, size), <int>size)
    return 0


cdef Symbol* generated_tag(Engine* e, const char* text, size_t size, bint unescape) except NULL nogil:
    """The tag that a varstring has spelled."""
    cdef uint64_t hash = hash_text(text, size) + unescape
    cdef Generated* known = <Generated*>find_text(&e.lexicon.generated, text, size, hash)
    if known:
        return known.tag
    known = <Generated*>take(&e.arena, sizeof(Generated))
    known.text = <const char*>take_copy(&e.arena, text, size)
    known.size = <int>size
    known.tag = _common_tag(e, known.text, size, unescape)
    if known.tag == NULL:
        known.tag = _parsed_tag(e, known.text, size, unescape)
    add_entry(&e.lexicon.generated, &e.arena, hash, known)
    return known.tag


cdef Symbol* _common_tag(Engine* e, const char* text, size_t size, bint unescape) except? NULL nogil:
    """A plain word, or a text in quotes or brackets with the suffixes r and i. NULL for anything else."""
    cdef int suffixes = 0
    cdef Meaning comparison
    if size == 0 or text[0] in b"^/*_(" or find(text, size, b"\\u") >= 0:
        return NULL
    if text[0] not in b'"<':
        return NULL if memchr(text, c':', size) or memchr(text, c'\\', size) else intern(e, text, size)
    while text[size - 1] in b"ri" and not suffixes & _suffix_flag(text[size - 1]):
        suffixes |= _suffix_flag(text[size - 1])
        size -= 1
    if size < 3 or text[size - 1] != (c'"' if text[0] == c'"' else c'>'):
        return NULL
    cdef int form = form_of(text, size)
    cdef Spelling body = Spelling(text, <int>size)
    if unescape:
        _unescape(&e.scratch, text, size)
        body = Spelling(e.scratch.data, <int>e.scratch.size)
    if suffixes:
        return NULL if _is_wildcard(body) else _generated_pattern(e, body, form | suffixes)
    cdef Symbol* symbol = intern(e, body.text, body.size)
    if symbol.traits & IS_NUMBER:
        return _special_symbol(e, body.text, body.size, TAG_NUMERIC)
    if text[0] == c'<' and read_comparison(body.text, body.size, &comparison) >= 0:
        return NULL  # it may be a formula
    return symbol


cdef inline int _suffix_flag(char letter) noexcept nogil:
    return TAG_REGEX if letter == c'r' else TAG_ICASE


cdef bint _is_wildcard(Spelling body) noexcept nogil:
    """Whether it may be one of "<.*>", ".*" and <.*>."""
    return body.size <= 6 and find(body.text, body.size, b".*") == body.size // 2 - 1


cdef int _unescape(Buffer* plain, const char* text, size_t size) except -1 nogil:
    cdef size_t at = 0
    plain.size = 0
    while at < size:
        at += text[at] == c'\\'
        if at < size:
            put_char(plain, text[at])
        at += 1
    return 0


cdef Symbol* _generated_pattern(Engine* e, Spelling body, int flags) except NULL nogil:
    cdef Symbol* symbol = _special_symbol(e, body.text, body.size, flags)
    e.scratch.size = 0
    put_char(&e.scratch, c'^')
    put(&e.scratch, symbol.text, symbol.size)
    put_char(&e.scratch, c'$')
    _keep(e, &symbol.meaning.pattern, e.scratch.data, e.scratch.size)
    return symbol


cdef Symbol* _parsed_tag(Engine* e, const char* text, size_t size, bint unescape) except NULL with gil:
    return _from_model(e, (<object>e.owner).parse_tag(text[:size], unescape))


cdef Symbol* _from_model(Engine* e, object tag) except NULL:
    cdef bytes text = tag.text.encode()
    cdef bytes pattern = tag.pattern.encode()
    cdef int flags = tag.flags
    if not flags & ~FORMS:
        return intern(e, text, len(text))
    cdef Symbol* symbol = _special_symbol(e, text, len(text), flags)
    cdef Meaning* meaning = symbol.meaning
    _keep(e, &meaning.pattern, pattern, len(pattern))
    meaning.context = tag.context
    if tag.key is not None:
        meaning.key = _from_model(e, tag.key)
    if tag.value is not None:
        meaning.value = _from_model(e, tag.value)
    if flags & TAG_SET:
        meaning.set = _static_set(&e.program, symbol)
    return symbol


cdef int _static_set(const Program* p, const Symbol* name) noexcept nogil:
    cdef Span known
    cdef int i
    for i in range(p.count.static_sets):
        known = p.static_sets[i].name
        if known.count == name.size and memcmp(p.text + known.start, name.text, name.size) == 0:
            return p.static_sets[i].set
    return -1
