# The formats that the engine reads and writes itself. `STREAMS` in fomacg_py/runner/options.py has their
# names.

cdef int choose_formats(Engine* e, str reads, str writes) except -1:
    if reads == "apertium":
        e.reader.read = read_apertium
        e.reader.end = end_request
    elif reads == "visl":
        e.reader.read = read_visl
        e.reader.end = end_visl
        e.reader.has_commands = True
    else:
        raise ValueError(f"the engine cannot read {reads!r}")

    e.writer.echoes = writes == reads
    e.writer.write_text = write_plain_text
    if writes == "apertium":
        e.writer.write_window = write_apertium
        if not e.writer.echoes:
            e.writer.write_text = write_text_as_apertium
    elif writes == "visl":
        e.writer.write_window = write_visl
        if not e.writer.echoes:
            e.writer.write_text = write_text_as_visl
    elif writes == "records":
        e.writer.write_window = write_records
        e.writer.write_text = write_text_record
    else:
        raise ValueError(f"the engine cannot write {writes!r}")
    return 0
