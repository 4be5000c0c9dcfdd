# Converts each distinct string once: to a symbol that knows which of the grammar's tags it matches.

cdef int start_symbols(Engine* e) except -1 nogil:
    cdef Lexicon* lexicon = &e.lexicon
    start_table(&lexicon.symbols, &e.arena, 1024)
    start_table(&lexicon.generated, &e.arena, 0)
    start_table(&lexicon.searched, &e.arena, 0)
    free_matcher(&lexicon.searches)
    lexicon.grammar_tags = <Symbol**>take(&e.arena, e.program.count.tags * sizeof(Symbol*))
    lexicon.begin = intern(e, b">>>", 3)
    lexicon.end = intern(e, b"<<<", 3)
    lexicon.star = intern(e, b"*", 1)
    return 0


cdef Symbol* intern(Engine* e, const char* text, size_t size) except NULL nogil:
    cdef uint64_t hash = hash_text(text, size)
    cdef Symbol* symbol = <Symbol*>find_text(&e.lexicon.symbols, text, size, hash)
    return symbol if symbol else _add_symbol(e, blank_symbol(e, text, size), hash)


cdef inline Symbol* intern_padded(Engine* e, const char* text, size_t size) except NULL nogil:
    cdef uint64_t hash = hash_padded(text, size, TAG_WIDTH)
    cdef Symbol* symbol = <Symbol*>find_padded(&e.lexicon.symbols, text, size, hash, TAG_WIDTH)
    if symbol:
        return symbol
    symbol = <Symbol*>take(&e.arena, sizeof(Symbol) + size)
    copy_padded(symbol + 1, text, size, TAG_WIDTH)
    return _add_symbol(e, _spell_symbol(e, symbol, size), hash)


cdef inline Symbol* intern_between(
    Engine* e, const char* opening, const char* text, size_t size, const char* closing
) except NULL nogil:
    """The text is padded."""
    cdef Buffer* spelling = &e.lexicon.spelling
    spelling.size = 0
    put_between(spelling, opening, text, size, closing)
    return intern_padded(e, spelling.data, spelling.size)


cdef inline Symbol* as_plain(Engine* e, Symbol* symbol) except NULL nogil:
    """The symbol that a reading gets when a rule adds this tag."""
    return intern_padded(e, symbol.text, symbol.size) if symbol.traits & IS_SPECIAL else symbol


cdef uint32_t next_stamp(Lexicon* lexicon) noexcept nogil:
    """A number that no symbol is marked with."""
    cdef size_t i
    lexicon.stamp += 1
    if lexicon.stamp == 0:
        for i in range(lexicon.symbols.mask + 1):
            if lexicon.symbols.entries[i].item:
                (<Symbol*>lexicon.symbols.entries[i].item).stamp = 0
        lexicon.stamp = 1
    return lexicon.stamp


cdef inline uint64_t atom_fingerprint(int atom) noexcept nogil:
    return mix(mix(atom, 0), 0)


cdef Symbol* blank_symbol(Engine* e, const char* text, size_t size) except NULL nogil:
    cdef Symbol* symbol = <Symbol*>take(&e.arena, sizeof(Symbol) + size)
    memcpy(symbol + 1, text, size)
    return _spell_symbol(e, symbol, size)


cdef inline Symbol* _spell_symbol(Engine* e, Symbol* symbol, size_t size) noexcept nogil:
    """Its text has been put after it."""
    cdef const char* text = <const char*>(symbol + 1)
    cdef const char* prefix = e.program.text + e.program.facts.prefix.start
    cdef size_t prefix_size = e.program.facts.prefix.count
    symbol.text = text
    symbol.size = <int>size
    symbol.plain_atom = -1
    if size >= prefix_size and text[0] == prefix[0] and memcmp(text, prefix, prefix_size) == 0:
        symbol.traits = IS_MAPPING
    return symbol


cdef Meaning* meaning_of(Engine* e, Symbol* symbol) except NULL nogil:
    if symbol.meaning == NULL:
        symbol.meaning = <Meaning*>take(&e.arena, sizeof(Meaning))
    return symbol.meaning


cdef inline bint is_between(const char* text, size_t size, char opening, char closing) noexcept nogil:
    return size and text[0] == opening and text[size - 1] == closing


cdef inline int form_of(const char* text, size_t size) noexcept nogil:
    """TAG_WORDFORM, TAG_BASEFORM or neither."""
    if not is_between(text, size, c'"', c'"'):
        return 0
    return TAG_WORDFORM if size > 3 and is_between(text + 1, size - 2, c'<', c'>') else TAG_BASEFORM


cdef Symbol* _add_symbol(Engine* e, Symbol* symbol, uint64_t hash) except NULL nogil:
    cdef Lexicon* lexicon = &e.lexicon
    cdef const char* text = symbol.text
    cdef size_t size = symbol.size
    cdef KnownTag* known = <KnownTag*>find_text(&lexicon.index.plain, text, size, hash)
    symbol.hash = hash
    symbol.flags = form_of(text, size)
    if symbol.flags:
        symbol.traits |= IS_TEXTUAL
    elif is_between(text, size, c'<', c'>'):
        symbol.traits |= IS_TEXTUAL
        read_number_tag(e, symbol)
    elif known == NULL:  # to CG-3, a tag that the grammar names is never an edge
        read_edge_tag(e, symbol)
    if known:
        symbol.traits |= IS_NAMED
        symbol.plain_atom = known.atom
    _find_atoms(e, symbol)
    add_entry(&lexicon.symbols, &e.arena, hash, symbol)
    return symbol


cdef int _find_atoms(Engine* e, Symbol* symbol) except -1 nogil:
    cdef Lexicon* lexicon = &e.lexicon
    cdef Ints* atoms = &lexicon.atoms
    cdef int i
    atoms.count = 0
    if symbol.plain_atom >= 0:
        push_int(atoms, symbol.plain_atom)
    if lexicon.index.folded_sizes and lexicon.index.folded_sizes & _folded_sizes(symbol):
        _find_folded(lexicon, symbol)
    if lexicon.patterns:
        _find_patterns(lexicon, e.program.pattern_atoms, symbol)
    if symbol.traits & IS_NUMBER:
        _find_numbers(e, symbol)
    if symbol.traits & IS_TEXTUAL and not symbol.flags:
        push_int(atoms, e.program.facts.textual_atom)
    if atoms.count:
        symbol.atom_count = atoms.count
        symbol.atoms = <int*>take_copy(&e.arena, atoms.items, atoms.count * sizeof(int))
    for i in range(atoms.count):
        symbol.atom_key += atom_fingerprint(atoms.items[i])
    return 0


cdef inline uint64_t _folded_sizes(const Symbol* symbol) noexcept nogil:
    """A bit for each size, modulo 64, that it may have once it is folded."""
    return bit_for(symbol.size) if is_all_ascii(symbol.text, symbol.size) else ALL_BITS


cdef int fold(Lexicon* lexicon, const Symbol* symbol) except -1 nogil:
    """Into `lexicon.folded`."""
    lexicon.folded.size = 0
    reserve(&lexicon.folded, 3 * <size_t>symbol.size + 4)
    lexicon.folded.size = symbol.size
    if not _fold_simply(symbol.text, symbol.size, lexicon.folded.data):
        lexicon.folded.size = fold_utf8(symbol.text, symbol.size, lexicon.folded.data)
    return 0


cdef enum:
    FIRST_LONG_CHARACTER = 0x800  # of three bytes

# For each character of two bytes, what it folds to, if that has two bytes too. Otherwise zeros.
cdef char FOLDED_PAIRS[FIRST_LONG_CHARACTER][2]
cdef bint has_folded_pairs = False


cdef void list_folded_pairs() noexcept:
    """The GIL keeps this to one thread."""
    global has_folded_pairs
    cdef char pair[2]
    cdef char folded[16]
    cdef int code
    if has_folded_pairs:
        return
    for code in range(0x80, FIRST_LONG_CHARACTER):
        pair = [0xC0 | code >> 6, 0x80 | code & 0x3F]
        if fold_utf8(pair, 2, folded) == 2:
            memcpy(FOLDED_PAIRS[code], folded, 2)
    has_folded_pairs = True


cdef inline bint _fold_simply(const char* text, size_t size, char* folded) noexcept nogil:
    """Fold a text of short characters that keep their sizes, or give up and say so."""
    cdef size_t at = 0
    cdef uint32_t code
    while at < size:
        if is_ascii(text[at]):
            folded[at] = text[at] + (c'a' - c'A') * (c'A' <= text[at] <= c'Z')
            at += 1
            continue
        if at + 1 == size or text[at] & 0xE0 != 0xC0:  # no lead of two bytes
            return False
        code = (text[at] & 0x1F) << 6 | text[at + 1] & 0x3F
        if FOLDED_PAIRS[code][0] == 0:
            return False
        memcpy(folded + at, FOLDED_PAIRS[code], 2)
        at += 2
    return True


cdef int _find_folded(Lexicon* lexicon, Symbol* symbol) except -1 nogil:
    cdef Buffer* folded = &lexicon.folded
    fold(lexicon, symbol)
    cdef uint64_t hash = hash_padded(folded.data, folded.size, TAG_WIDTH)
    cdef KnownTag* tag = <KnownTag*>find_text(&lexicon.index.folded, folded.data, folded.size, hash)
    while tag:
        push_int(&lexicon.atoms, tag.atom)
        symbol.traits |= IS_TEXTUAL
        tag = tag.twin
    return 0


cdef int _find_patterns(Lexicon* lexicon, const PatternAtom* atoms, Symbol* symbol) except -1 nogil:
    """Patterns look only at textual tags.

    A tag becomes one if a pattern without quotes or brackets fits it.
    """
    cdef const int* found
    cdef int count = matcher_all(lexicon.patterns, symbol.text, symbol.size, &found)
    cdef int i
    for i in range(count):
        if atoms[found[i]].bare:
            symbol.traits |= IS_TEXTUAL
    if symbol.traits & IS_TEXTUAL:
        for i in range(count):
            push_int(&lexicon.atoms, atoms[found[i]].atom)
    return 0


cdef int _find_numbers(Engine* e, Symbol* symbol) except -1 nogil:
    cdef const Ints* rows = &e.lexicon.index.numeric
    cdef Symbol* tag
    cdef int i
    for i in range(rows.count):
        tag = grammar_tag(e, rows.items[i])
        if not same_key(tag, symbol):
            continue
        if numbers_agree(tag.meaning.comparison, tag.meaning.number, symbol.meaning):
            push_int(&e.lexicon.atoms, e.program.tags[rows.items[i]].atom)
    return 0
