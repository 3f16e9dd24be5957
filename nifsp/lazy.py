"""Lets a package offer its public names without importing what is slow, such as Numba or pandas."""

import sys
from collections.abc import Callable, Mapping, Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any


def on_first_use(package: str, homes: Mapping[str, Sequence[str]]) -> Callable[[str], Any]:
    """A lazy `__getattr__`. `homes` lists each submodule's names; one without names is itself public."""

    def find(name: str) -> Any:
        for home, names in homes.items():
            if name in (names or [home]):
                module = import_module(f"{package}.{home}")
                return getattr(module, name) if names else module
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    return find


class FormerModules:
    """Keeps a moved module importable under the name that it had in an earlier release."""

    def __init__(self, package: str, moves: Mapping[str, str]) -> None:
        self._moves = {f"{package}.{old}": f"{package}.{new}" for old, new in moves.items()}

    def find_spec(self, name: str, *_: Any) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in self._moves else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(self._moves[module.__name__])
