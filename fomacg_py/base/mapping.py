"""Maps a file into memory."""

import mmap


def map_file(path: str) -> memoryview:
    with open(path, "rb", buffering=0) as file:
        try:
            flags = mmap.MAP_PRIVATE | getattr(mmap, "MAP_POPULATE", 0)  # the checksum reads every page
            return memoryview(mmap.mmap(file.fileno(), 0, flags, mmap.PROT_READ))
        except (OSError, ValueError):  # a pipe, or an empty file
            return memoryview(file.read())
