"""On a first solve, a second process compiles `auto`'s beam and tree while this one compiles the rest.

They meet in the cache, whose locks keep them from compiling a function twice.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from tempfile import TemporaryFile

from nifsp.algorithms.auto import compilers
from nifsp.compiled.calls import on_first_compilation
from nifsp.problem.subproblem import Subproblem


@contextmanager
def second_compiler(subproblem: Subproblem) -> Iterator[None]:
    """Starts the second process if the cache lacks something. If it fails, this process does its work."""
    with ExitStack() as stack:

        def start() -> None:
            from joblib import cpu_count  # it knows a container's limit, and is slow to import

            if cpu_count() > 1 and len(compilers(subproblem)) > 1:
                with suppress(OSError):
                    stack.enter_context(_compiling(subproblem))

        with on_first_compilation(start):
            yield


@contextmanager
def _compiling(subproblem: Subproblem) -> Iterator[None]:
    with TemporaryFile() as problem:
        pickle.dump(subproblem, problem)
        problem.seek(0)
        with subprocess.Popen(
            [sys.executable, "-P", "-c", f"import gc; gc.disable(); import {__name__} as it; it.main()"],
            stdin=problem,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
        ) as process:
            try:
                yield
            finally:
                process.kill()


def main() -> None:
    for compile_one in reversed(compilers(pickle.load(sys.stdin.buffer))):
        compile_one()
    os._exit(0)  # all is in the cache, and tidying up would take a core for most of a second
