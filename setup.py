"""Declares the extensions: `cython_ext/PART/_NAME.pyx` becomes `fomacg_py.PART._NAME`."""

import os
import shutil
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "cdivision": True,
    "initializedcheck": False,
    "auto_pickle": False,
}
# Flags from the environment, such as the sanitizers', choose the level themselves.
OPTIMISE = [] if "-O" in os.environ.get("CFLAGS", "") else ["-O2", "-g0"]
JOBS = min(os.cpu_count() or 1, 8)


def extensions() -> list[Extension]:
    # Cython finds a .pxd by its module's full name, so lay them out that way.
    headers = Path("build/pxd")
    for header in Path("cython_ext").glob("*/_*.pxd"):
        folder = headers / "fomacg_py" / header.parent.name
        folder.mkdir(parents=True, exist_ok=True)
        shutil.copy2(header, folder)
    sources = [
        Extension(
            f"fomacg_py.{source.parent.name}.{source.stem}",
            [source.as_posix()],
            include_dirs=[source.parent.as_posix()],
            depends=[header.as_posix() for header in source.parent.glob("*.h")],
            extra_compile_args=["-fno-strict-aliasing", *OPTIMISE],
        )
        for source in sorted(Path("cython_ext").glob("*/_*.pyx"))
    ]
    return cythonize(
        sources,
        build_dir="build/cython",
        include_path=[str(headers)],
        compiler_directives=DIRECTIVES,
        nthreads=JOBS if os.uname().sysname == "Linux" else 0,
    )


if __name__ == "__main__":
    setup(ext_modules=extensions(), options={"build_ext": {"parallel": JOBS}})
