"""Finds the files of published sets in a folder or an archive. No path from an archive is ever written."""

import lzma
import tarfile
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Collection, Iterator
from pathlib import Path, PurePosixPath
from typing import IO

from nifsp.errors import InputError
from nifsp.sets.published import usual_name

MAX_FILE_BYTES = 2**20  # the largest instance takes about 370 kB
_DAMAGE = (tarfile.TarError, zipfile.BadZipFile, EOFError, zlib.error, lzma.LZMAError, OSError, RuntimeError)


def find_files(source: Path, wanted: Collection[str]) -> dict[str, bytes]:
    """The content of each file that is named after a wanted instance, at any depth."""
    if not source.exists():
        raise InputError(f"There is no file or folder {source}.")
    copies: dict[str, dict[bytes, str]] = defaultdict(dict)
    try:
        for path, name, stream in _members(source, wanted):
            data = stream.read(MAX_FILE_BYTES + 1)
            if len(data) > MAX_FILE_BYTES:
                raise InputError(f"{path} is far larger than any instance of its set.")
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
    return {name: next(iter(found)) for name, found in copies.items()}


def _members(source: Path, wanted: Collection[str]) -> Iterator[tuple[str, str, IO[bytes]]]:
    if source.is_dir():
        for file in sorted(source.rglob("*")):
            if (name := _instance_name(file.relative_to(source).as_posix(), wanted)) and file.is_file():
                with file.open("rb") as opened:
                    yield str(file), name, opened
    elif not tarfile.is_tarfile(source):
        with zipfile.ZipFile(source) as zipped:
            for entry in zipped.infolist():
                if name := _instance_name(entry.filename, wanted):
                    with zipped.open(entry) as stream:
                        yield entry.filename, name, stream
    else:
        with tarfile.open(source) as archive:
            for member in archive:
                if (
                    member.isreg()
                    and (name := _instance_name(member.name, wanted))
                    and (content := archive.extractfile(member))
                ):
                    yield member.name, name, content
            while archive.fileobj.read(2**20):  # a compressed stream's checksum comes at its end
                pass


def _instance_name(path: str, wanted: Collection[str]) -> str | None:
    file = PurePosixPath(path.replace("\\", "/"))
    if file.parent.name.upper().endswith("_TEST"):  # PFSP_NoIdle_TEST, beside Ruiz's, is another set
        return None
    name = usual_name(file.name)
    return name if name in wanted else None
