"""Puts Ruiz's instances in the user's cache, from a download or from a copy that the user has."""

import logging
import lzma
import re
import tarfile
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from typing import IO

from nifsp.errors import InputError
from nifsp.sets import ruiz
from nifsp.wording import listed

URL = "https://github.com/fontanf/shopschedulingsolver/releases/download/data-benchmarks-v1/benchmarks.tar.xz"
SHA256 = "52095deffd5782fcc1f07c012c3f817c48b411485abcbf2483e3e2e8553788dd"
MAX_FILE_BYTES = 2**20  # the largest instance takes about 150 kB
_DAMAGE = (tarfile.TarError, zipfile.BadZipFile, EOFError, zlib.error, lzma.LZMAError, OSError, RuntimeError)


def fetch(url: str = URL, sha256: str = SHA256, progress: object = False) -> None:
    """The only download in the package. `progress` is a progress bar as pooch takes them."""
    import pooch

    if not re.fullmatch(r"[0-9a-fA-F]{64}", sha256):
        raise InputError(f"A SHA-256 checksum is 64 hexadecimal digits, not {sha256!r}.")
    if not url.lower().startswith(("http://", "https://")):
        raise InputError(f"{url!r} is no http or https address. For a file, use `nifsp instances import`.")
    pooch.get_logger().setLevel(logging.WARNING)
    with _scratch() as scratch:
        download = pooch.HTTPDownloader(progressbar=progress, chunk_size=2**16, timeout=30)
        try:
            archive = Path(pooch.retrieve(url, None, "download", scratch, downloader=download))
        except (OSError, ValueError) as error:
            raise InputError(
                f"Could not download {url}: {error}. If you can get the file another way, "
                "give it to `nifsp instances import`."
            ) from error
        if (found := pooch.file_hash(str(archive))) != sha256.lower():
            raise InputError(
                f"The download from {url} has the checksum {found}, not {sha256}. "
                "It is incomplete or was changed, and nothing was installed."
            )
        install(archive)


def install(source: Path) -> None:
    """From a folder, or a tar or zip archive. The cache changes only once all 250 files have been read."""
    from filelock import FileLock

    files = _find_files(source)
    target = ruiz.folder()
    with _scratch() as scratch:
        staged = Path(scratch, "new")
        staged.mkdir()
        for name, data in files.items():
            (staged / f"{name}.txt").write_bytes(data)
            ruiz.read_original(staged / f"{name}.txt")
        with FileLock(target.with_suffix(".lock")):
            if target.exists():
                target.rename(Path(scratch, "old"))
            staged.rename(target)


def _scratch() -> TemporaryDirectory[str]:
    """Beside the cache, so that a rename moves the finished set into place."""
    parent = ruiz.folder().parent
    try:
        parent.mkdir(parents=True, exist_ok=True)
        return TemporaryDirectory(dir=parent, prefix=".partial-")
    except OSError as error:
        raise InputError(
            f"Cannot write to {parent}: {error.strerror}. Set NIFSP_CACHE_DIR to another folder."
        ) from error


def _find_files(source: Path) -> dict[str, bytes]:
    if not source.exists():
        raise InputError(f"There is no file or folder {source}.")
    copies: dict[str, dict[bytes, str]] = defaultdict(dict)
    try:
        for path, name, stream in _members(source):
            data = stream.read(MAX_FILE_BYTES + 1)
            if len(data) > MAX_FILE_BYTES:
                raise InputError(f"{path} is far larger than any of Ruiz's instances.")
            copies[name][data] = path
            if len(copies[name]) > 1:
                raise InputError(
                    f"{' and '.join(copies[name].values())} differ. Import only the right folder."
                )
    except _DAMAGE as error:
        cause = " ".join(str(error).split())[:200]
        raise InputError(
            f"{source.name} is damaged or cut short, or is no tar or zip archive ({cause})."
        ) from error
    if missing := [f"{name}.txt" for name in ruiz.SIZES if name not in copies]:
        raise InputError(
            f"{source.name} lacks {len(missing)} of Ruiz's {len(ruiz.SIZES)} files: {listed(missing, 3)}. "
            "Nothing was installed. A study can use any folder of instances: instances=FOLDER."
        )
    return {name: next(iter(found)) for name, found in copies.items()}


def _members(source: Path) -> Iterator[tuple[str, str, IO[bytes]]]:
    """The plain files that are named like one of the instances. No path from an archive is ever written."""
    if source.is_dir():
        for file in sorted(source.rglob("*")):
            if (name := _instance_name(file.relative_to(source).as_posix())) and file.is_file():
                with file.open("rb") as opened:
                    yield str(file), name, opened
    elif not tarfile.is_tarfile(source):
        with zipfile.ZipFile(source) as zipped:
            for entry in zipped.infolist():
                if name := _instance_name(entry.filename):
                    with zipped.open(entry) as stream:
                        yield entry.filename, name, stream
    else:
        with tarfile.open(source) as archive:
            for member in archive:
                if (
                    member.isreg()
                    and (name := _instance_name(member.name))
                    and (content := archive.extractfile(member))
                ):
                    yield member.name, name, content
            while archive.fileobj.read(2**20):  # a compressed stream's checksum comes at its end
                pass


def _instance_name(path: str) -> str | None:
    file = PurePosixPath(path.replace("\\", "/"))
    found = re.fullmatch(r"I_7_0*(\d+)_0*(\d+)_0*(\d+)(?:\.txt)?", file.name, re.IGNORECASE)
    if not found or file.parent.name.upper().endswith("_TEST"):  # PFSP_NoIdle_TEST is another set
        return None
    name = "I_7_" + "_".join(found.groups())
    return name if name in ruiz.SIZES else None
