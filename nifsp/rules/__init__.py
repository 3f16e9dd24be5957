"""A shop or an objective that a user writes: its name, its text and its function."""

import ast
import os
import tokenize
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path
from types import FunctionType
from typing import Any

from nifsp.errors import InputError, unknown
from nifsp.rules.faults import explained
from nifsp.rules.functions import attributes_read, copy_of, plain
from nifsp.rules.text import text_of

STANDS_ALONE = "A rule's file must stand alone, since only its text is stored."


def is_rule(given: object) -> bool:
    """Whether a shop or an objective is a user's: a function, or a name like "rules.py:cooling"."""
    return callable(given) or isinstance(given, Rule) or (isinstance(given, str) and ":" in given)


def short_name(name: str) -> str:
    """A rule's name without its file."""
    return name.rpartition(":")[2]


@dataclass(frozen=True)
class Rule:
    """A user's shop or objective. Making a `Rule` runs none of its text; only `function` does.

    A function whose text cannot be had has no `stored` text, but the `reason` for that.
    """

    name: str
    stored: str | None = field(repr=False)
    reason: str = field(default="", repr=False)
    given: Any = field(default=None, repr=False)  # the caller's function, with its globals as they were

    @property
    def text(self) -> str:
        """The text of a file that defines the function and all that it needs."""
        if self.stored is None:
            raise InputError(self.reason)
        return self.stored

    @property
    def identity(self) -> str:
        """The rule's text, or else a digest of its function. It changes with any edit."""
        if self.stored is not None:
            return self.stored
        from nifsp.compiled.sources import digest_of

        return digest_of(self.given)

    @property
    def function(self) -> Any:
        """The rule's function in plain Python, as are all the user's functions that it calls."""
        return self.given or _defined(self.name, self.text)

    def run_anew(self) -> "Rule":
        """The rule from a second run of its file, as another process would have it."""
        return self if self.given else Rule(self.name, f"{self.text}\n")

    @cached_property
    def reads(self) -> frozenset[str]:
        """The attributes that the function or a helper names, such as `due` in `data.due`."""
        return attributes_read(self.given) if self.stored is None else _named_in(self.name, self.stored)

    def __reduce__(self) -> tuple[Any, ...]:
        return Rule, (self.name, self.text)


def rule_of(given: str | Callable[..., Any] | Rule, sources: Mapping[str, str] | None = None) -> Rule:
    """The rule for a function or "FILE.py:NAME". A name among the `sources` is not read from disk."""
    if isinstance(given, Rule):
        return given
    if not isinstance(given, str):
        return _of_function(given)
    file, _, name = given.rpartition(":")
    if not (file and name.isidentifier()):
        raise InputError(f"A rule is written FILE.py:NAME, as in rules.py:cooling; {given!r} is not.")
    if sources and given in sources:
        return Rule(given, sources[given])
    try:
        with tokenize.open(os.path.expanduser(file)) as opened:
            rule = Rule(f"{Path(file).name}:{name}", opened.read())
    except (OSError, SyntaxError, ValueError) as error:
        raise InputError(f"Cannot read {file}: {getattr(error, 'strerror', error)}.") from None
    if name not in (defined := _definitions(rule.name, rule.text)):
        functions = [key for key, (first, *_) in defined.items() if isinstance(first, ast.FunctionDef)]
        raise InputError(f"{file}: {unknown('function', name, functions)}")
    for module in _imported(_parsed(rule.name, rule.text)):
        if Path(os.path.expanduser(file)).with_name(f"{module}.py").exists():
            raise InputError(f"{file} imports {module}.py. {STANDS_ALONE}")
    return rule


def _of_function(given: Callable[..., Any]) -> Rule:
    function = plain(given)
    if not isinstance(function, FunctionType):
        raise InputError(
            f"A rule is a function written with def, not {given!r:.80}. Give it numbers through constants=."
        )
    file = function.__globals__.get("__file__")
    name, copy = f"{Path(file).name if file else 'notebook'}:{function.__name__}", copy_of(function)
    try:
        return Rule(name, text_of(function), given=copy)
    except InputError as error:
        return Rule(name, None, str(error), copy)


def _parsed(name: str, text: str) -> ast.Module:
    file = name.rpartition(":")[0]
    try:
        return ast.parse(text, file)
    except (SyntaxError, ValueError) as error:
        where = f"{file}, line {error.lineno}" if isinstance(error, SyntaxError) else file
        raise InputError(f"{where}: {error.args[0]}.") from None


def _imported(tree: ast.Module) -> Iterator[str]:
    for statement in tree.body:
        if isinstance(statement, ast.Import):
            yield from (alias.name for alias in statement.names)
        elif isinstance(statement, ast.ImportFrom) and statement.module:
            yield statement.module


def _definitions(name: str, text: str) -> dict[str, list[ast.stmt]]:
    """For each name, the file's outermost statements that may set it."""
    found: dict[str, list[ast.stmt]] = {}
    for statement in _parsed(name, text).body:
        for node in [statement] if isinstance(statement, ast.FunctionDef) else ast.walk(statement):
            if isinstance(node, ast.FunctionDef | ast.alias):
                found.setdefault(getattr(node, "asname", None) or node.name, []).append(statement)
            elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
                found.setdefault(node.id, []).append(statement)
    return found


@cache
def _named_in(name: str, text: str) -> frozenset[str]:
    definitions, waiting, attributes = _definitions(name, text), [short_name(name)], set()
    while waiting:
        for statement in definitions.pop(waiting.pop(), ()):
            nodes = list(ast.walk(statement))
            attributes |= {node.attr for node in nodes if isinstance(node, ast.Attribute)}
            waiting += [node.id for node in nodes if isinstance(node, ast.Name)]
    return frozenset(attributes)


@cache
def _defined(name: str, text: str) -> FunctionType:
    """Runs a rule's text, and returns the function that it defines."""
    file, tree = name.rpartition(":")[0], _parsed(name, text)
    for node in ast.walk(tree):  # Numba's own cache needs the file, which may be on another machine
        for decorator in getattr(node, "decorator_list", ()):
            if isinstance(decorator, ast.Call):
                decorator.keywords = [one for one in decorator.keywords if one.arg != "cache"]
    names: dict[str, Any] = {"__name__": "nifsp_rule", "__text__": text}
    try:
        exec(compile(tree, file, "exec", dont_inherit=True), names)
    except (Exception, SystemExit) as error:
        hint = f"\n{STANDS_ALONE}" if isinstance(error, ImportError) or "__file__" in str(error) else ""
        raise InputError(f"{file} cannot be run. {explained(error)}{hint}") from None
    function = plain(names.get(short_name(name)))
    if not isinstance(function, FunctionType):
        raise InputError(f"{short_name(name)} in {file} is no function.")
    return copy_of(function)
