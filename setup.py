"""Declares the extensions: `cython_ext/PART/_NAME.pyx` becomes `fomacg_py.PART._NAME`."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_namespace_packages, setup

DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "cdivision": True,
    "initializedcheck": False,
    "auto_pickle": False,
}
SOURCES = Path("cython_ext")
STAGE = Path("build/stage/fomacg_py")
GENERATED = Path("build/generated")

subprocess.run([sys.executable, str(SOURCES / "generate.py")], check=True)

# Cython finds a .pxd by its module's full name, so lay them out that way.
(STAGE / "patterns").mkdir(parents=True, exist_ok=True)
for header in SOURCES.glob("patterns/*.pxd"):
    shutil.copy2(header, STAGE / "patterns")

# Flags from the environment, such as the sanitizers', may choose their own level.
has_level = "-O" in os.environ.get("CFLAGS", "")
python_flags = [] if has_level else ["-O2", "-g0"]
native_flags = ["-fno-strict-aliasing", "-fsigned-char", *([] if has_level else ["-O3", "-g0"])]
if sys.platform == "linux" and not has_level:
    # The per-word paths are many small functions, and Cython's checks for errors make each look too large.
    native_flags += ["--param=max-inline-insns-single=200", "--param=inline-unit-growth=80"]
extensions = [
    Extension(
        f"fomacg_py.{source.parent.name}.{source.stem}",
        [source.as_posix()],
        include_dirs=[source.parent.as_posix()],
        depends=[header.as_posix() for header in source.parent.glob("*.h")],
        extra_compile_args=native_flags,
    )
    for source in sorted(SOURCES.glob("*/_*.pyx"))
]

# A Python module that starts with Cython's directives is compiled too. It still runs as it is.
extensions += [
    Extension(".".join(source.with_suffix("").parts), [source.as_posix()], extra_compile_args=python_flags)
    for source in sorted(Path("fomacg_py").rglob("*.py"))
    if source.read_text("utf-8").startswith("# cython:")
]
packages = find_namespace_packages(include=["fomacg", "fomacg_py", "fomacg_py.*"], exclude=["*.__pycache__"])

setup(
    packages=[*packages, "fomacg_py.grammars", "fomacg_py.corpora"],
    scripts=sorted(script.as_posix() for script in Path("bin").iterdir() if script.is_file()),
    ext_modules=cythonize(
        extensions,
        build_dir="build/cython",
        include_path=[str(STAGE.parent), str(GENERATED)],
        compiler_directives=DIRECTIVES,
    ),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
