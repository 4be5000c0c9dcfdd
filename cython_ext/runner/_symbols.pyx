"""Converts each distinct string once: to a symbol that knows which of the grammar's tags it matches."""

from libc.math cimport INFINITY
from libc.string cimport memchr

from fomacg_py.patterns._matcher cimport matcher_all, matcher_count, matcher_new
from fomacg_py.patterns._matcher cimport fold_utf8
from fomacg_py.runner._codes cimport *
from fomacg_py.runner._engine cimport HIGHEST, IS_MAPPING, IS_NUMBER, IS_TEXTUAL, LOWEST, Detail
from fomacg_py.runner._faults cimport bad_image, unsupported
from fomacg_py.runner._memory cimport push, push_int, reserve, table_add, take, take_copy
from fomacg_py.runner._program cimport Folded, PatternAtom, Program, Span, TagRow
from fomacg_py.runner._text cimport find, next_code_point


cdef Symbol* _blank_symbol(Engine* e, const char* text, size_t size) except NULL nogil:
    cdef Symbol* symbol = <Symbol*>take(&e.arena, sizeof(Symbol))
    cdef Span prefix = e.program.facts.prefix
    symbol.text, symbol.size, symbol.row = <const char*>take_copy(&e.arena, text, size), <int>size, -1
    if size >= <size_t>prefix.count and memcmp(text, e.program.text + prefix.start, prefix.count) == 0:
        symbol.traits = IS_MAPPING
    return symbol


cdef Symbol* new_symbol(Engine* e, const char* text, size_t size, uint64_t hash) except NULL nogil:
    cdef Symbol* symbol = _blank_symbol(e, text, size)
    text, symbol.hash = symbol.text, hash
    if size and text[0] == c'"' and text[size - 1] == c'"':
        symbol.traits |= IS_TEXTUAL
        symbol.flags = (
            TAG_WORDFORM if size > 3 and text[1] == c'<' and text[size - 2] == c'>' else TAG_BASEFORM
        )
    elif size and text[0] == c'<' and text[size - 1] == c'>':
        symbol.traits |= IS_TEXTUAL
        if _read_comparison(symbol) >= 0 and _read_number(symbol):
            symbol.traits |= IS_NUMBER
    elif e.merges and _is_structure(text, size):
        unsupported(e, "with MERGECOHORTS, dependencies and relations in the input are not supported")
    e.symbol_atoms.count = 0
    _find_plain(e, symbol)
    if e.program.folded_tags.count:
        _find_folded(e, symbol)
    if e.patterns:
        _find_patterns(e, symbol)
    if symbol.traits & IS_NUMBER:
        _find_numbers(e, symbol)
    if symbol.traits & IS_TEXTUAL and not symbol.flags:
        push_int(&e.symbol_atoms, e.program.facts.textual_atom)
    if e.symbol_atoms.count:
        symbol.atom_count = e.symbol_atoms.count
        symbol.atoms = <int*>take_copy(&e.arena, e.symbol_atoms.items, symbol.atom_count * sizeof(int))
    table_add(&e.symbols, hash, symbol)
    return symbol


cdef bint _is_structure(const char* text, size_t size) noexcept nogil:
    """A tag such as #1->2, ID:1 or R:name:1. CG-3 renumbers them when cohorts merge."""
    if size < 4 or not c'0' <= text[size - 1] <= c'9':
        return False
    if text[0] == c'#':
        if not c'0' <= text[1] <= c'9':
            return False
        return find(text, size, b"->", 2) > 0 or find(text, size, b"\xe2\x86\x92", 3) > 0
    if memcmp(text, b"R:", 2) == 0:
        return memchr(text + 2, c':', size - 2) != NULL
    return memcmp(text, b"ID:", 3) == 0


cdef int _find_plain(Engine* e, Symbol* symbol) except -1 nogil:
    cdef const Program* p = e.program
    cdef size_t at = symbol.hash & p.plain_tags.mask
    cdef const TagRow* tag
    while p.plain_tags.entries[at].item:
        tag = <const TagRow*>p.plain_tags.entries[at].item
        if p.plain_tags.entries[at].hash == symbol.hash and tag.text.count == symbol.size:
            if memcmp(p.text + tag.text.start, symbol.text, symbol.size) == 0:
                symbol.row = <int>(tag - p.tags)
                return push_int(&e.symbol_atoms, tag.atom) if tag.atom >= 0 else 0
        at = (at + 1) & p.plain_tags.mask
    return 0


cdef int _find_folded(Engine* e, Symbol* symbol) except -1 nogil:
    cdef const Program* p = e.program
    reserve(&e.folded, 3 * <size_t>symbol.size + 4)
    cdef size_t size = fold_utf8(symbol.text, symbol.size, e.folded.data)
    cdef uint64_t hash = hash_text(e.folded.data, size)
    cdef size_t at = hash & p.folded_tags.mask
    cdef Folded* tag
    while p.folded_tags.entries[at].item:
        tag = <Folded*>p.folded_tags.entries[at].item
        if p.folded_tags.entries[at].hash == hash and tag.size == size:
            if memcmp(tag.text, e.folded.data, size) == 0:
                push_int(&e.symbol_atoms, tag.atom)
                symbol.traits |= IS_TEXTUAL
        at = (at + 1) & p.folded_tags.mask
    return 0


cdef int _find_patterns(Engine* e, Symbol* symbol) except -1 nogil:
    cdef const int* found
    cdef const PatternAtom* atoms = e.program.pattern_atoms
    cdef int i, count = matcher_all(e.patterns, symbol.text, symbol.size, &found)
    for i in range(count):
        if atoms[found[i]].bare:
            symbol.traits |= IS_TEXTUAL
    if symbol.traits & IS_TEXTUAL:
        for i in range(count):
            push_int(&e.symbol_atoms, atoms[found[i]].atom)
    return 0


cdef int _find_numbers(Engine* e, Symbol* symbol) except -1 nogil:
    cdef const Program* p = e.program
    cdef Symbol* tag
    cdef int i, row
    for i in range(p.numeric_tags.count):
        row = p.numeric_tags.items[i]
        tag = tag_symbol(e, row)
        if same_key(tag, symbol) and numbers_agree(tag.relation, tag.number, symbol):
            push_int(&e.symbol_atoms, p.tags[row].atom)
    return 0


cdef inline bint _is_sign(char c) noexcept nogil:
    return c == c'<' or c == c'>' or c == c'=' or c == c':' or c == c'!'


cdef int _read_comparison(Symbol* symbol) noexcept nogil:
    """Read the key and relation of <key=value>. Gives where the value starts, or -1."""
    cdef const char* text = symbol.text
    cdef int at = 1, signs
    while at < symbol.size and not _is_sign(text[at]):
        at += 1
    signs = at
    while at < symbol.size and _is_sign(text[at]):
        at += 1
    if signs == 1 or at >= symbol.size - 1 or symbol.size >= 256:
        return -1
    cdef char first = text[signs], second = text[signs + 1] if at > signs + 1 else 0
    cdef bint less = first == c'<' or second == c'<', greater = first == c'>' or second == c'>'
    cdef bint equal = first == c'=' or first == c':' or second == c'=' or second == c':'
    symbol.key_size = signs - 1
    if first == c'!' or (less and greater):
        symbol.relation = RELATION_UNEQUAL
    elif less:
        symbol.relation = RELATION_AT_MOST if equal else RELATION_LESS
    elif greater:
        symbol.relation = RELATION_AT_LEAST if equal else RELATION_GREATER
    else:
        symbol.relation = RELATION_EQUAL
    return at


cdef bint _read_number(Symbol* symbol) noexcept nogil:
    cdef int start = _read_comparison(symbol), size = symbol.size - 1 - start, digits = 0, i
    cdef const char* text = symbol.text + start
    cdef double value = 0, scale = 0
    cdef bint ended = False
    if size == 3 and (memcmp(text, b"MAX", 3) == 0 or memcmp(text, b"MIN", 3) == 0):
        symbol.number = HIGHEST if text[1] == c'A' else LOWEST
        return True
    for i in range(size):
        if c'0' <= text[i] <= c'9':
            if not ended:
                value, scale, digits = value * 10 + (text[i] - 48), scale * 10, digits + 1
        elif text[i] == c'.' and not scale and not ended:
            scale = 1
        elif text[i] == c'.' or text[i] == c'-':
            ended = ended or i > 0
        else:
            return False
    value /= scale or 1
    symbol.number = max(LOWEST, -value) if text[0] == c'-' else min(value, HIGHEST)
    return digits > 0


cdef bint _satisfies(double value, int relation, double bound) noexcept nogil:
    if relation == RELATION_LESS:
        return value < bound
    if relation == RELATION_GREATER:
        return value > bound
    if relation == RELATION_AT_MOST:
        return value <= bound
    if relation == RELATION_AT_LEAST:
        return value >= bound
    return (value == bound) == (relation == RELATION_EQUAL)


cdef bint numbers_agree(int relation, double number, Symbol* other) noexcept nogil:
    """Whether some value fits both comparisons. Two of != agree only on the same number."""
    if other.relation == RELATION_EQUAL:
        return _satisfies(other.number, relation, number)
    if relation == RELATION_EQUAL:
        return _satisfies(number, other.relation, other.number)
    if relation == RELATION_UNEQUAL or other.relation == RELATION_UNEQUAL:
        return relation != other.relation or number == other.number
    if _satisfies(-INFINITY, relation, 0) == _satisfies(-INFINITY, other.relation, 0):
        return True
    return _satisfies(other.number, relation, number) and _satisfies(number, other.relation, other.number)


cdef Symbol* _special_symbol(Engine* e, const char* text, size_t size, int flags) except NULL nogil:
    cdef Symbol* symbol = _blank_symbol(e, text, size)
    cdef Detail* detail = <Detail*>take(&e.arena, sizeof(Detail))
    cdef char* folded
    cdef int start
    symbol.flags, symbol.detail, detail.set = flags, detail, -1
    if flags & TAG_ICASE:
        folded = <char*>take(&e.arena, 3 * size + 4)
        detail.folded, detail.folded_size = folded, fold_utf8(text, size, folded)
    if flags & TAG_NUMERIC:
        start = _read_comparison(symbol)
        if start < 0:
            symbol.flags = TAG_FAILFAST
        elif not _read_number(symbol):
            _compile_formula(e, detail, text + start, size - 1 - start)
    return symbol


cdef int _compile_formula(Engine* e, Detail* detail, const char* text, size_t size) except -1 with gil:
    from fomacg_py.runner.formulas import compile_formula

    cdef list code = compile_formula(text[:size].decode("utf-8", "replace"))
    detail.formula, detail.formula_size = <double*>take(&e.arena, len(code) * sizeof(double)), len(code)
    for i, value in enumerate(code):
        detail.formula[i] = value
    return 0


cdef Symbol* new_tag_symbol(Engine* e, int row) except NULL nogil:
    cdef const TagRow* tag = &e.program.tags[row]
    cdef const char* text = e.program.text + tag.text.start
    cdef Symbol* symbol
    cdef bint merges
    if not tag.flags & ~(TAG_WORDFORM | TAG_BASEFORM):
        merges, e.merges = e.merges, False  # the grammar's own tags are not input
        symbol = intern(e, text, tag.text.count)
        e.merges = merges
    else:
        symbol = _special_symbol(e, text, tag.text.count, tag.flags)
        symbol.row, symbol.detail.context, symbol.detail.set = row, tag.context, tag.set
        if tag.flags & TAG_REGEX and tag.search >= 0:
            if e.searches == NULL:
                e.searches = matcher_new(e.program.searches, e.program.searches_size)
            if tag.search >= matcher_count(e.searches):
                bad_image(e)
            symbol.detail.matcher, symbol.detail.pattern = e.searches, tag.search
        if tag.key >= 0:
            symbol.detail.key = tag_symbol(e, tag.key)
        if tag.value >= 0:
            symbol.detail.value = tag_symbol(e, tag.value)
    e.tag_symbols[row] = symbol
    return symbol


cdef Symbol* generated_symbol(Engine* e, const char* text, size_t size, bint unescape) except NULL nogil:
    """The tag that a varstring has spelled. Python is asked only where it may not be plain, and once."""
    cdef Symbol* symbol = intern(e, text, size)
    if symbol.parsed:
        return symbol.parsed
    text = symbol.text
    cdef bint quoted = size and text[0] == c'"'
    if size and not memchr(text, c'\\', size):
        if quoted and text[size - 1] == c'"':
            return symbol
        if not (quoted or memchr(b'<^/*_(', text[0], 6) or memchr(text, c':', size)):
            return symbol
    with gil:
        symbol.parsed = _from_model(e, (<object>e.owner).parse_tag(text[:size], unescape))
    return symbol.parsed


cdef Symbol* _from_model(Engine* e, object tag) except NULL:
    cdef bytes text = tag.text.encode(), program
    cdef int i, flags = tag.flags
    cdef const Program* p = e.program
    cdef Span name
    if not flags & ~(TAG_WORDFORM | TAG_BASEFORM):
        return intern(e, text, len(text))
    cdef Symbol* symbol = _special_symbol(e, text, len(text), flags)
    cdef Detail* detail = symbol.detail
    detail.context = tag.context
    if flags & TAG_REGEX:
        program = (<object>e.owner).compile_pattern(tag.pattern, bool(flags & TAG_ICASE))
        push(&e.matchers, NULL)
        detail.matcher = matcher_new(
            <unsigned char*>take_copy(&e.arena, <char*>program, len(program)), len(program)
        )
        (<void**>e.matchers.items)[e.matchers.count - 1] = detail.matcher
    if tag.key is not None:
        detail.key = _from_model(e, tag.key)
    if tag.value is not None:
        detail.value = _from_model(e, tag.value)
    for i in range(p.static_set_count if flags & TAG_SET else 0):
        name = p.static_sets[i].name
        if p.text[name.start:name.start + name.count] == text:
            detail.set = p.static_sets[i].set
    return symbol


cdef uint32_t rank_of(Symbol* symbol) noexcept nogil:
    """CG-3's hash of a plain tag: Paul Hsieh's SuperFastHash over UTF-16. CG-3 tries tags in this order."""
    cdef uint32_t state = 705577479, code, waiting = 0
    cdef uint32_t units[2]
    cdef size_t at = 0
    cdef int i, count
    cdef bint paired = False
    if symbol.rank:
        return symbol.rank
    while at < <size_t>symbol.size:
        code = next_code_point(symbol.text, symbol.size, &at)
        units[0], count = code, 1
        if code > 0xFFFF:
            units[0], units[1], count = 0xD7C0 + (code >> 10), 0xDC00 + (code & 0x3FF), 2
        for i in range(count):
            if paired:
                state += waiting
                state ^= state << 16 ^ units[i] << 11
                state += state >> 11
            waiting, paired = units[i], not paired
    if paired:
        state += waiting
        state ^= state << 11
        state += state >> 17
    state ^= state << 3
    state += state >> 5
    state ^= state << 4
    state += state >> 17
    state ^= state << 25
    state += state >> 6
    symbol.rank = state
    return state
