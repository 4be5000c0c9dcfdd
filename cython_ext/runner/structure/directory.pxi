# Finds a cohort by its number.
#
# An edge names its other end by number, since that cohort may leave memory, or be removed, before the edge
# does. Such an edge leads nowhere. The number 0 stands for the root of the window that is being run.

cdef inline Cohort* cohort_numbered(const Engine* e, int64_t number) noexcept nogil:
    if number == 0 and e.queue.current:
        return e.queue.current.cohorts.items[0]
    cdef Cohort* cohort = e.structure.directory[number & e.structure.directory_mask]
    return cohort if cohort and cohort.number == number else NULL


cdef int list_in_directory(Structure* structure, Cohort* cohort) except -1 nogil:
    cdef Cohort* other = structure.directory[cohort.number & structure.directory_mask]
    while other and other != cohort:
        _grow_directory(structure)
        other = structure.directory[cohort.number & structure.directory_mask]
    structure.directory[cohort.number & structure.directory_mask] = cohort
    return 0


cdef int _grow_directory(Structure* structure) except -1 nogil:
    """The numbers in memory lie close together, so a table of twice the size soon parts any two."""
    cdef size_t size = structure.directory_mask + 1
    cdef Cohort** directory = <Cohort**>allocate(2 * size * sizeof(Cohort*))
    cdef size_t i
    structure.directory_mask = 2 * size - 1
    for i in range(size):
        if structure.directory[i]:
            directory[structure.directory[i].number & structure.directory_mask] = structure.directory[i]
    free(structure.directory)
    structure.directory = directory
    return 0


cdef void strike_from_directory(Structure* structure, const Cohort* cohort) noexcept nogil:
    if structure.directory[cohort.number & structure.directory_mask] == cohort:
        structure.directory[cohort.number & structure.directory_mask] = NULL


cdef int enter_cohort(Engine* e, Cohort* cohort) except -1 nogil:
    """The cohort has been put in a window."""
    list_in_directory(&e.structure, cohort)
    if cohort.edges.given:
        e.structure.last_given = cohort.edges.given
    return await_parent(&e.structure, cohort)


cdef int await_parent(Structure* structure, Cohort* cohort) except -1 nogil:
    cdef Cohorts* unresolved = &structure.unresolved
    cdef int at = unresolved.count
    if cohort.edges.awaits_parent:
        return 0
    while at and unresolved.items[at - 1].number > cohort.number:
        at -= 1
    cohort.edges.awaits_parent = True
    return insert_at(unresolved, at, cohort)


cdef void forget_cohort(Structure* structure, Cohort* cohort) noexcept nogil:
    strike_from_directory(structure, cohort)
    if cohort.edges.awaits_parent:
        remove_each(&structure.unresolved, cohort)


cdef void forget_window(Structure* structure, Window* window) noexcept nogil:
    """The IDs up to its last cohort can no longer be referred to."""
    cdef Pairs* ids = &structure.ids
    cdef int kept = 0
    cdef int i
    if window.cohorts.count == 1:
        return
    for i in range(ids.count):
        if ids.items[i].value > last_cohort(window).number:
            ids.items[kept] = ids.items[i]
            kept += 1
    ids.count = kept


# ---- Pairs are sorted by key, and then by value.

cdef int _place_of_pair(const Pairs* pairs, int64_t key, int64_t value) noexcept nogil:
    cdef int low = 0
    cdef int high = pairs.count
    cdef const Pair* middle
    while low < high:
        middle = &pairs.items[(low + high) // 2]
        if middle.key < key or (middle.key == key and middle.value < value):
            low = (low + high) // 2 + 1
        else:
            high = (low + high) // 2
    return low


cdef Pair* find_pair(Pairs* pairs, int64_t key) noexcept nogil:
    """The first with this key, or NULL."""
    cdef int at = _place_of_pair(pairs, key, INT64_MIN)
    return &pairs.items[at] if at < pairs.count and pairs.items[at].key == key else NULL


cdef inline bint _is_pair_at(const Pairs* pairs, int at, int64_t key, int64_t value) noexcept nogil:
    return at < pairs.count and pairs.items[at].key == key and pairs.items[at].value == value


cdef bint has_pair(const Pairs* pairs, int64_t key, int64_t value) noexcept nogil:
    return _is_pair_at(pairs, _place_of_pair(pairs, key, value), key, value)


cdef int add_pair(Pairs* pairs, int64_t key, int64_t value, Symbol* name) except -1 nogil:
    """Says whether it was new."""
    cdef int at = _place_of_pair(pairs, key, value)
    if _is_pair_at(pairs, at, key, value):
        return False
    append(pairs, sizeof(Pair))
    memmove(pairs.items + at + 1, pairs.items + at, (pairs.count - 1 - at) * sizeof(Pair))
    pairs.items[at] = Pair(key, value, name)
    return True


cdef void remove_pair_at(Pairs* pairs, int at) noexcept nogil:
    pairs.count -= 1
    memmove(pairs.items + at, pairs.items + at + 1, (pairs.count - at) * sizeof(Pair))


cdef bint remove_pair(Pairs* pairs, int64_t key, int64_t value) noexcept nogil:
    """Says whether it was there."""
    cdef int at = _place_of_pair(pairs, key, value)
    if not _is_pair_at(pairs, at, key, value):
        return False
    remove_pair_at(pairs, at)
    return True


cdef int remove_key(Pairs* pairs, int64_t key) noexcept nogil:
    """Gives how many pairs had it."""
    cdef int count = pairs.count
    while find_pair(pairs, key):
        remove_pair_at(pairs, <int>(find_pair(pairs, key) - pairs.items))
    return count - pairs.count
