"""Writes a function of a notebook or a script as a file of its own, which a study can store and replay."""

import ast
import dis
import linecache
from importlib import import_module
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from nifsp.errors import InputError
from nifsp.rules.functions import instructions, is_helper, is_installed, plain, surroundings


class _UnfitError(Exception):
    """Why a function cannot be stored."""


def text_of(function: Any) -> str:
    """The text of a file that defines the function by its `__name__`, and all that it uses now.

    That means its imports, helpers and constants, and no more. Raises `InputError` if that is impossible.
    """
    name, file = getattr(function, "__name__", repr(function)), _File()
    try:
        if not isinstance(plain(function), FunctionType):
            raise _UnfitError("it is no function")
        file.define(name, function)
    except _UnfitError as reason:
        raise InputError(
            f"{name} cannot be stored, since {reason}. Put it in a file, and name it as FILE.py:NAME."
        ) from None
    parts = ["\n".join(sorted(file.imports)), "\n".join(file.constants), *file.functions]
    return "\n\n\n".join(filter(None, parts)) + "\n"


class _File:
    def __init__(self) -> None:
        self.imports: set[str] = set()
        self.constants: list[str] = []
        self.functions: list[str] = []
        self._values: dict[str, Any] = {}

    def define(self, name: str, given: Any) -> None:
        function = plain(given)
        self._values[name] = given
        node = _definition(function)
        node.name, node.decorator_list, node.returns = name, [], None
        self._set_signature(node.args, function)
        for inner in ast.walk(node):
            if isinstance(inner, ast.Nonlocal) and set(inner.names) & set(function.__code__.co_freevars):
                raise _UnfitError(f"{name} changes a variable of an outer function")
        for used, value in surroundings(function).items():
            if used in self._values:
                if self._values[used] is not value:
                    raise _UnfitError(f"{used} stands for two things in it")
            elif is_helper(value, function):
                self.define(used, value)
            else:
                self._values[used] = value
                self._provide(used, value)
        decorator = ""
        if given is not function:
            self.imports.add("import numba")
            options = {key: value for key, value in given.targetoptions.items() if value is not None}
            decorator = f"@numba.jit(**{self._literal(name, options)})\n"
        self.functions.append(decorator + ast.unparse(node))

    def _set_signature(self, arguments: ast.arguments, function: FunctionType) -> None:
        """Writes the defaults as evaluated, and drops annotations, whose names the file would need."""

        def default(value: Any) -> ast.expr:
            return ast.parse(self._literal("a default", value), mode="eval").body

        named = function.__kwdefaults__ or {}
        arguments.defaults = [default(value) for value in function.__defaults__ or ()]
        arguments.kw_defaults = [
            default(named[one.arg]) if one.arg in named else None for one in arguments.kwonlyargs
        ]
        for one in ast.walk(arguments):
            if isinstance(one, ast.arg):
                one.annotation = None

    def _provide(self, name: str, value: Any) -> None:
        own_name, home = getattr(value, "__name__", ""), getattr(value, "__module__", None)
        alias = "" if name == own_name else f" as {name}"
        if isinstance(value, ModuleType):
            if not is_installed(own_name):
                raise _UnfitError(f"it uses {own_name}, which is no installed package")
            self.imports.add(f"import {own_name}{alias}")
        elif home and is_installed(home) and getattr(import_module(home), own_name, None) is value:
            self.imports.add(f"from {home} import {own_name}{alias}")
        else:
            self.constants.append(f"{name} = {self._literal(name, value)}")

    def _literal(self, name: str, value: Any) -> str:
        if isinstance(value, np.ndarray | np.generic) and value.dtype.kind in "biuf":
            self.imports.add("import numpy")
            numbers = self._literal(name, value.tolist())
            array = f"numpy.array({numbers}, {value.dtype.name!r})"
            return array if isinstance(value, np.ndarray) else f"{array}[()]"
        if type(value) is float and not np.isfinite(value):
            return f"float('{value}')"
        if value is None or type(value) in (bool, int, float, str, bytes, range):
            return repr(value)
        if type(value) is list:
            return f"[{', '.join(self._literal(name, one) for one in value)}]"
        if type(value) is tuple:
            return f"({''.join(self._literal(name, one) + ', ' for one in value).rstrip()})"
        if type(value) is dict:
            pairs = (f"{self._literal(name, key)}: {self._literal(name, one)}" for key, one in value.items())
            return f"{{{', '.join(pairs)}}}"
        raise _UnfitError(f"it uses {name}, and a {type(value).__name__} cannot be written as text")


def _definition(function: FunctionType) -> ast.FunctionDef:
    """The function's `def` from its file or notebook cell, if that still matches the running code."""
    code = function.__code__
    if code.co_name == "<lambda>":
        raise _UnfitError("a lambda is used in it or in its place")
    linecache.checkcache(code.co_filename)
    source = "".join(linecache.getlines(code.co_filename, function.__globals__))
    if not source:
        raise _UnfitError(f"Python has not kept the text of {code.co_name}")
    try:
        tree = ast.parse(source)
        whole = compile(tree, "", "exec", ast.PyCF_ALLOW_TOP_LEVEL_AWAIT, dont_inherit=True)
    except SyntaxError:
        pass
    else:
        lines = [one.co_firstlineno for one in _codes_in(whole) if _steps(one) == _steps(code)]
        for node in ast.walk(tree):
            if isinstance(node, ast.FunctionDef) and _first_line(node) in lines:
                return node
    raise _UnfitError(f"{code.co_filename} has changed since {code.co_name} was defined")


def _first_line(node: ast.FunctionDef) -> int:
    return node.decorator_list[0].lineno if node.decorator_list else node.lineno


def _codes_in(code: CodeType) -> list[CodeType]:
    inner = [one for one in code.co_consts if isinstance(one, CodeType)]
    return [*inner, *(deeper for one in inner for deeper in _codes_in(one))]


def _steps(code: CodeType) -> list[object]:
    """The bytecode, for comparing. Method calls are made alike: they vary with a cell's imports."""
    steps = [
        (one.opname.replace("METHOD", "ATTR"), one.opcode not in dis.hasjrel and repr(one.argval))
        for one in instructions(code)
        if one.opname not in ("PUSH_NULL", "EXTENDED_ARG", "NOP")
    ]
    return [code.co_name, code.co_varnames, *steps]
