"""Compile the inner loops. Without a C compiler the install still works, on their numpy references."""

import sys
import sysconfig
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

# No fused multiply-add, so that every processor gives the same samples.
FLAGS = [] if sys.platform == "win32" else ["-O3", "-g0", "-ffp-contract=off", "-fno-math-errno"]
# One wheel serves Python 3.11 and later. Free-threaded builds have no stable ABI.
IS_STABLE = sys.implementation.name == "cpython" and not sysconfig.get_config_var("Py_GIL_DISABLED")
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
    macros = [("Py_LIMITED_API", "0x030B0000")] if IS_STABLE else []
    return Extension(
        name, [source.as_posix()], define_macros=macros, extra_compile_args=FLAGS, py_limited_api=IS_STABLE
    )


sources = sorted(path for root in ("romvox", "builder") for path in Path(root).rglob("*.pyx"))
extensions = cythonize([extension(source) for source in sources], compiler_directives=DIRECTIVES)
for compiled in extensions:
    compiled.optional = True
setup(ext_modules=extensions, options={"bdist_wheel": {"py_limited_api": "cp311"}} if IS_STABLE else {})
