"""What a user's function needs from around it: modules, constants, and helpers of the user's."""

import dis
import sys
import sysconfig
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from types import CellType, CodeType, FunctionType
from typing import Any

import numpy as np


def plain(function: Any) -> Any:
    """The function without its `@njit`, if it has one."""
    return getattr(function, "py_func", function)


def instructions(code: CodeType) -> Iterator[dis.Instruction]:
    """The bytecode instructions of the code and of its inner functions."""
    for one in dis.get_instructions(code):
        yield from instructions(one.argval) if isinstance(one.argval, CodeType) else [one]


def surroundings(function: FunctionType) -> dict[str, Any]:
    """The globals and the variables of outer functions that it uses, by name."""
    names = [one.argval for one in instructions(function.__code__) if one.opname == "LOAD_GLOBAL"]
    found = {name: function.__globals__[name] for name in names if name in function.__globals__}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # not set yet
            found[name] = cell.cell_contents
    return found


def is_installed(module: str | None) -> bool:
    """Whether a module is part of Python or of an installed package, so that other processes find it."""
    package = (module or "").partition(".")[0]
    file = getattr(sys.modules.get(package), "__file__", None)
    if package == "__main__" or not file:
        return package in sys.builtin_module_names
    in_packages = {"site-packages", "dist-packages"} & set(Path(file).parts)
    return package == "nifsp" or bool(in_packages) or file.startswith(sysconfig.get_path("stdlib"))


def is_helper(thing: Any, caller: FunctionType) -> bool:
    function = plain(thing)
    return isinstance(function, FunctionType) and (
        function.__module__ == caller.__module__ or not is_installed(function.__globals__.get("__name__"))
    )


def copy_of(function: FunctionType, decorate: Callable[[FunctionType], Any] = lambda same: same) -> Any:
    """Copies a function and its helpers, decorated, and their arrays. No later assignment reaches them."""
    copies: dict[FunctionType, Any] = {}

    def copy(original: FunctionType) -> Any:
        if original not in copies:
            code = original.__code__
            names = {key: original.__globals__.get(key) for key in ("__name__", "__builtins__", "__text__")}
            cells = {name: CellType() for name in code.co_freevars}
            new = FunctionType(code, names, original.__name__, original.__defaults__, tuple(cells.values()))
            new.__kwdefaults__ = original.__kwdefaults__
            copies[original] = decorate(new)
            for name, value in surroundings(original).items():
                if is_helper(value, original):
                    value = copy(plain(value))
                elif isinstance(value, np.ndarray):
                    value = value.copy()
                if name in cells:
                    cells[name].cell_contents = value
                else:
                    names[name] = value
        return copies[original]

    return copy(function)


def with_helpers(function: FunctionType) -> list[FunctionType]:
    found = [function]
    for caller in found:
        helpers = [plain(one) for one in surroundings(caller).values() if is_helper(one, caller)]
        found += [helper for helper in helpers if helper not in found]
    return found


def attributes_read(function: FunctionType) -> frozenset[str]:
    steps = (step for one in with_helpers(function) for step in instructions(one.__code__))
    return frozenset(step.argval for step in steps if step.opname in ("LOAD_ATTR", "LOAD_METHOD"))
