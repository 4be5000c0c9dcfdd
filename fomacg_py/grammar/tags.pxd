import cython

cdef long long _WORDFORM, _BASEFORM, _REGEX, _ICASE, _LINE, _WILDCARD, _NUMERIC
cdef long long _VARSTRING, _VSTR, _KEEP_ESCAPES, _META, _VARIABLES


@cython.locals(body=str, flags=cython.longlong)
cdef _parse(str spelling, bint unescape, int depth)
cdef tuple _without_suffixes(str text)


@cython.locals(text=str)
cdef long long _as_literal(tag, long long flags)


@cython.locals(text=str)
cdef long long _as_pattern(tag, long long flags)
