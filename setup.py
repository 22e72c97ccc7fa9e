"""Compile the inner loops. Without a C compiler the install still works, on their numpy references."""

import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

# No fused multiply-add, so that every processor gives the same samples.
FLAGS = [] if sys.platform == "win32" else ["-O3", "-g0", "-ffp-contract=off", "-fno-math-errno"]
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "cdivision": True,
    "initializedcheck": False,
}


def extension(source: Path) -> Extension:
    parts = source.with_suffix("").parts
    name = ".".join(parts[1:] if parts[0] == "builder" else parts)
    return Extension(name, [source.as_posix()], extra_compile_args=FLAGS)


sources = sorted(path for root in ("romvox", "builder") for path in Path(root).rglob("*.pyx"))
extensions = cythonize([extension(source) for source in sources], compiler_directives=DIRECTIVES)
for compiled in extensions:
    compiled.optional = True
setup(ext_modules=extensions)
