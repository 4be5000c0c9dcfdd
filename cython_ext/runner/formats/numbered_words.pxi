# Takes words from the analyzer by number, so that one that was seen before is not printed and read again.
#
# The analyzer spells a word in the Apertium stream the first time, and numbers it. The session keeps the
# spellings, since `reader.numbered` is emptied with the caches.

cdef struct WordMark:
    uint32_t offset  # in the text that comes with it
    uint32_t size  # of the word's spelling there, or 0 for a word that has been spelled before
    uint32_t number

cdef enum:
    MOST_WORD_NUMBERS = 1 << 20


cdef int read_numbered_word(
    Engine* e, int number, const char* text, size_t size, bint is_new
) except -1 nogil:
    cdef Words* words = &e.reader.numbered
    cdef Cohort* cohort = cohort_after_blank(e)
    while words.count <= number:
        push(words, NULL)
    if words.items[number] and not is_new and e.options.word_cache:
        fill_cohort(cohort, words.items[number])
    elif starts_with(text, size, b"^") and _cohort_size(text, text + size) == size:
        words.items[number] = spell_cohort(e, cohort, text, size, hash_padded(text, size, WORD_WIDTH))
    else:
        bad_stream(e, "a numbered word is not one whole cohort", 0)
    return take_apertium_cohort(e, cohort)
