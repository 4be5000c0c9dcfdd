"""Declares the extensions: `cython_ext/PART/_NAME.pyx` becomes `fomacg_py.PART._NAME`."""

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

# Cython finds a .pxd by its module's full name, so lay them out that way.
HEADERS = Path("build/pxd")
for header in Path("cython_ext").glob("*/_*.pxd"):
    folder = HEADERS / "fomacg_py" / header.parent.name
    folder.mkdir(parents=True, exist_ok=True)
    shutil.copy2(header, folder)

extensions = [
    Extension(
        f"fomacg_py.{source.parent.name}.{source.stem}",
        [source.as_posix()],
        include_dirs=[source.parent.as_posix()],
        extra_compile_args=["-O2", "-g0", "-fno-strict-aliasing"],
    )
    for source in sorted(Path("cython_ext").glob("*/_*.pyx"))
]

setup(
    ext_modules=cythonize(
        extensions, build_dir="build/cython", include_path=[str(HEADERS)], compiler_directives=DIRECTIVES
    )
)
