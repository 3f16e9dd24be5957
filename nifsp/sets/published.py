"""The published sets that nifsp does not carry, and their copies in the user's cache."""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path

from nifsp.errors import InputError
from nifsp.problem.instance import Instance
from nifsp.sets.generated import ruiz_like


@dataclass(frozen=True)
class Archive:
    """A download. `NIFSP_<NAME>_URL` and `NIFSP_<NAME>_SHA256` replace its address and checksum."""

    name: str
    url: str
    sha256: str | None


@dataclass(frozen=True)
class PublishedSet:
    """`sizes` has the jobs and machines of each instance. `checksum` is what `checksum_of` gives for them."""

    name: str
    label: str
    sizes: Mapping[str, tuple[int, int]]
    archive: Archive
    checksum: str | None = None

    @property
    def folder(self) -> Path:
        return cache_folder() / self.name

    @property
    def installed(self) -> bool:
        return os.path.isdir(self.folder)

    def instance(self, name: str) -> Instance:
        if not self.installed:
            raise InputError(
                f"{self.label} are not installed. `nifsp instances fetch {self.name}` downloads them, and "
                "`nifsp instances import PATH` takes a copy that you have."
                + (" The set ruiz_like has stand-ins." if self.name == "ruiz" else "")
            )
        try:
            return self.read(self.folder / f"{name}.txt")
        except InputError as error:
            raise InputError(
                f"{error} The copy in {self.folder} is damaged: fetch it with --force, or import it again."
            ) from error

    def instances(self) -> tuple[Instance, ...]:
        return tuple(map(self.instance, self.sizes))

    def read(self, file: Path) -> Instance:
        """The one instance in a file, which must have the size that the file's name gives."""
        from nifsp.formats.pipeline import read_file
        from nifsp.formats.read_options import Options

        readings, _ = read_file(file, Options())
        jobs, machines = self.sizes[file.stem]
        if [reading.instance.times.shape for reading in readings] != [(jobs, machines)]:
            raise InputError(f"{file.name} does not hold one instance of {jobs} jobs on {machines} machines.")
        if readings[0].instance.shop != "no-idle":
            raise InputError(f"In {file.name} some machines may idle, so it is not of the set {self.name}.")
        return readings[0].named(file.stem).instance


def cache_folder() -> Path:
    from platformdirs import user_cache_path

    try:
        return Path(os.environ.get("NIFSP_CACHE_DIR") or user_cache_path("nifsp")).expanduser() / "instances"
    except RuntimeError:  # a user without a home has no sets, and installing one says what to do
        return Path(os.devnull, "instances")


def checksum_of(instances: Iterable[Instance]) -> str:
    """A checksum of the names and times, which is the same for any archive, spacing and line ends."""
    return sha256("".join(each.name + each.fingerprint for each in instances).encode()).hexdigest()


def usual_name(name: str) -> str | None:
    """Our spelling of a name or file name from these sets: "vrf010_5_1_Gap.txt" is "VFR10_5_1"."""
    found = re.fullmatch(r"(?i)(I_7_|VFR_?|VRF_?)0*(\d+)_0*(\d+)_0*(\d+)(?:_Gap)?(?:\.txt)?", name)
    if not found:
        return None
    return ("I_7_" if found[1][0] in "Ii" else "VFR") + "_".join(found.groups()[1:])


def _vrf_sizes(jobs: range, machines: range) -> dict[str, tuple[int, int]]:
    return {f"VFR{n}_{m}_{number}": (n, m) for n in jobs for m in machines for number in range(1, 11)}


_RUIZ = Archive(
    "ruiz",
    "https://github.com/fontanf/shopschedulingsolver/releases/download/data-benchmarks-v1/benchmarks.tar.xz",
    "52095deffd5782fcc1f07c012c3f817c48b411485abcbf2483e3e2e8553788dd",
)
# GitHub packs a commit on request and does not promise the same bytes, so the sets' checksums pin this one.
_VRF = Archive(
    "vrf", "https://github.com/jangmys/pbb/archive/bb1b8b9895da72e4cdfe8de7162a443d23e023b9.tar.gz", None
)
PUBLISHED = {
    each.name: each
    for each in (
        PublishedSet(
            "ruiz",
            "Ruiz's 250 instances",
            {each.name.replace("ruiz_like", "I_7"): (each.jobs, each.machines) for each in ruiz_like()},
            _RUIZ,
        ),
        PublishedSet(
            "vrf_small",
            "VRF's 240 small instances",
            _vrf_sizes(range(10, 61, 10), range(5, 21, 5)),
            _VRF,
            "07a0ddd19cfe7463796afb57724f7260ab4520aced6e650a0e09aeeee8c61797",
        ),
        PublishedSet(
            "vrf_large",
            "VRF's 240 large instances",
            _vrf_sizes(range(100, 801, 100), range(20, 61, 20)),
            _VRF,
            "aff0afefd9e34c995c1468528616c0f9b443d25ebc2a79d8e36c82f40e0030de",
        ),
    )
}
