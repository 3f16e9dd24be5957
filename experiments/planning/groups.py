"""The Hydra groups of conf/, with those of the user's own folder."""

import shutil
import tempfile
import threading
from codecs import BOM_UTF8
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import yaml
from hydra import compose, initialize_config_dir
from hydra.core.config_store import ConfigStore
from hydra.core.global_hydra import GlobalHydra
from hydra.errors import HydraException
from omegaconf import DictConfig
from omegaconf.errors import OmegaConfBaseException

from experiments.settings import Settings
from nifsp.errors import InputError

_PACKAGE = Path(__file__).parents[1]
CONF = next(folder for folder in (_PACKAGE / "conf", _PACKAGE.parent / "conf") if folder.is_dir())
BUILT_IN_GROUPS = ("algorithm", "instances", "study", "scale", "launcher")
_HYDRA_IN_USE = threading.Lock()

ConfigStore.instance().store(name="schema", node=Settings)


@dataclass(frozen=True)
class Groups:
    """The config groups. A file in the user's folder `own` replaces the one with its name in conf/."""

    own: Path | None = None

    def __post_init__(self) -> None:
        if self.own and not any(self.own.glob("*/*.yaml")):
            fault = "has no file such as study/NAME.yaml or algorithm/NAME.yaml"
            raise InputError(f"--config-dir: {self.own} {fault if self.own.is_dir() else 'is no folder'}.")

    def files(self, group: str) -> dict[str, Path]:
        folders = [CONF, self.own] if self.own else [CONF]
        return {path.stem: path for folder in folders for path in sorted((folder / group).glob("*.yaml"))}

    def options(self, group: str) -> list[str]:
        return sorted(self.files(group))

    @property
    def added(self) -> list[str]:
        """The groups that only the user has."""
        names = {path.parent.name for path in self.own.glob("*/*.yaml")} if self.own else set()
        return sorted(names - set(BUILT_IN_GROUPS))

    def scale_named_by(self, chosen: dict[str, str]) -> dict[str, str]:
        """The scale that a chosen study or added group names, as with `scale: fast` in a study file."""
        named = {}
        for group in filter(chosen.__contains__, ("study", *self.added)):
            with suppress(yaml.YAMLError, KeyError, TypeError):  # `compose` names a file's faults
                named["scale"] = str(yaml.safe_load(self.files(group)[chosen[group]].read_bytes())["scale"])
        return named

    def compose(self, chosen: dict[str, str]) -> DictConfig:
        """Composes the config with Hydra. `chosen` names an option for some of the groups."""
        choices = [f"{'+' * (group not in BUILT_IN_GROUPS)}{group}='{one}'" for group, one in chosen.items()]
        try:
            if not self.own:
                return deepcopy(_composed(CONF, *choices))
            # Hydra's search path would let conf/ win over the user's file of the same name.
            with tempfile.TemporaryDirectory() as both:
                shutil.copy(CONF / "config.yaml", both)
                for group in (*BUILT_IN_GROUPS, *self.added):
                    Path(both, group).mkdir()
                    for path in self.files(group).values():
                        Path(both, group, path.name).write_bytes(_with_package(path, group))
                return deepcopy(_composed(Path(both), *choices))
        except (HydraException, OmegaConfBaseException, yaml.YAMLError, UnicodeError) as error:
            cause = " ".join(str(error).split("\n\n")[0].split("full_key")[0].split())
            raise InputError(f"Hydra cannot compose the files of {self.own or CONF}: {cause}") from None


def _with_package(path: Path, group: str) -> bytes:
    """The file's text, marked to set top-level keys, unless it is a launcher's or names its @package."""
    text = path.read_bytes().removeprefix(BOM_UTF8)
    return text if group == "launcher" or b"@package" in text else b"# @package _global_\n" + text


@lru_cache(maxsize=64)
def _composed(folder: Path, *choices: str) -> DictConfig:
    """Composes under a lock and restores the global Hydra, which another thread or the caller may use."""
    with _HYDRA_IN_USE:
        theirs = GlobalHydra.instance().hydra
        GlobalHydra.instance().clear()
        try:
            with initialize_config_dir(str(folder), version_base="1.3"):
                return compose("config", list(choices))
        finally:
            GlobalHydra.instance().hydra = theirs
