"""Maps a file into memory."""

import os

_LEAST_MAPPED = 1 << 18  # a smaller file is read in less time than it takes to import mmap


def map_file(path: str) -> memoryview:
    with open(path, "rb", buffering=0) as file:
        if os.fstat(file.fileno()).st_size < _LEAST_MAPPED:  # so is a pipe, which has no size
            return memoryview(file.read())
        import mmap

        try:
            flags = mmap.MAP_PRIVATE | getattr(mmap, "MAP_POPULATE", 0)  # the checksum reads every page
            return memoryview(mmap.mmap(file.fileno(), 0, flags, mmap.PROT_READ))
        except (OSError, ValueError):  # a file system that cannot map, or a file that has been emptied
            return memoryview(file.read())
