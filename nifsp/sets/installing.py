"""Puts published sets in the user's cache, from a download or from a copy that the user has."""

import logging
import os
import re
from collections.abc import Collection, Iterable
from pathlib import Path
from tempfile import TemporaryDirectory

from nifsp.errors import InputError, unknown
from nifsp.sets.catalog import RECIPES, SetListing, listing
from nifsp.sets.published import PUBLISHED, PublishedSet, cache_folder, checksum_of
from nifsp.wording import listed

logger = logging.getLogger("nifsp")


def fetch_sets(
    name: str,
    *,
    url: str | None = None,
    sha256: str | None = None,
    force: bool = False,
    progress: object = False,
) -> list[SetListing]:
    """Downloads "ruiz", "vrf_small", "vrf_large", or "vrf" for both. Nothing else in nifsp downloads.

    Args:
        url, sha256: a mirror, and the checksum of its archive.
        force: download a set that is installed.
        progress: a progress bar, as pooch takes them.

    Returns:
        The sets that it was asked for.

    Raises:
        InputError: If the download fails, or is not what it should be. What was installed then stays.

    Example:
        >>> nifsp.sets.fetch_sets("vrf")  # doctest: +SKIP
    """
    named = _named(name)
    if wanted := [each for each in named if force or not each.installed]:
        archive = wanted[0].archive
        if url is None:
            url = os.environ.get(f"NIFSP_{archive.name.upper()}_URL") or archive.url
        if sha256 is None:
            sha256 = os.environ.get(f"NIFSP_{archive.name.upper()}_SHA256") or archive.sha256
        with _scratch() as scratch:
            _install(wanted, _files(_download(url, sha256, scratch, progress), wanted), "The download")
    return [listing(each.name) for each in named]


def import_sets(source: str | os.PathLike[str], *names: str) -> list[SetListing]:
    """Installs the named sets, or all that are whole, from a folder or from a tar or zip archive.

    Returns:
        The sets that it installed.

    Raises:
        InputError: If a file is missing or wrong. What was installed then stays.

    Example:
        >>> nifsp.sets.import_sets("downloads/vrf.zip", "vrf_large")  # doctest: +SKIP
    """
    path = Path(source).expanduser()
    wanted = list({each.name: each for name in names for each in _named(name)}.values())
    files = _files(path, wanted or PUBLISHED.values())
    wanted = wanted or _present(files, path.name)
    _install(wanted, files, path.name)
    return [listing(each.name) for each in wanted]


def _named(name: str) -> list[PublishedSet]:
    if name in RECIPES:
        raise InputError(f"{name} is built in and needs no installing. Only {listed(PUBLISHED)} do.")
    if found := [each for each in PUBLISHED.values() if name in (each.name, each.archive.name)]:
        return found
    raise unknown("set", name, sorted({*PUBLISHED, *(each.archive.name for each in PUBLISHED.values())}))


def _files(source: Path, sets: Iterable[PublishedSet]) -> dict[str, bytes]:
    from nifsp.sets.unpacking import find_files  # commands that only read a set need not load the archivers

    return find_files(source, {name for each in sets for name in each.sizes})


def _present(files: Collection[str], source: str) -> list[PublishedSet]:
    """The whole sets among these files, or else the one that comes nearest, for its error."""
    counts = {each.name: sum(name in files for name in each.sizes) for each in PUBLISHED.values()}
    if not files:
        examples = " or ".join(f"{next(iter(each.sizes))}.txt" for each in PUBLISHED.values())
        raise InputError(
            f"{source} holds no file of a published set, such as {examples}. "
            "A study can use any folder of instances: instances=FOLDER."
        )
    whole = [each for each in PUBLISHED.values() if counts[each.name] == len(each.sizes)]
    for each in PUBLISHED.values():
        if whole and 0 < counts[each.name] < len(each.sizes):
            logger.warning("%s has only %d of %s, which are left out.", source, counts[each.name], each.label)
    return whole or [PUBLISHED[max(counts, key=counts.__getitem__)]]


def _download(url: str, sha256: str | None, folder: str, progress: object) -> Path:
    import pooch

    if sha256 is not None and not re.fullmatch(r"[0-9a-fA-F]{64}", sha256):
        raise InputError(f"A SHA-256 checksum is 64 hexadecimal digits, not {sha256!r}.")
    if not url.lower().startswith(("http://", "https://")):
        raise InputError(f"{url!r} is no http or https address. For a file, use `nifsp instances import`.")
    logger.warning("Downloading %s", url)
    pooch.get_logger().setLevel(logging.WARNING)
    downloader = pooch.HTTPDownloader(progressbar=progress, chunk_size=2**16, timeout=30)
    try:
        file = pooch.retrieve(url, None, "download", folder, downloader=downloader)
    except (OSError, ValueError) as error:
        raise InputError(
            f"Could not download {url}: {error}. If you can get the file another way, "
            "give it to `nifsp instances import`."
        ) from error
    if sha256 is not None and (found := pooch.file_hash(file)) != sha256.lower():
        raise InputError(
            f"The download from {url} has the checksum {found}, not {sha256}. "
            "It is incomplete or was changed, and nothing was installed."
        )
    return Path(file)


def _install(sets: list[PublishedSet], files: dict[str, bytes], source: str) -> None:
    """Installs the sets. The cache changes only once every file of every set has been read."""
    from filelock import FileLock

    for each in sets:
        if missing := [name for name in each.sizes if name not in files]:
            raise InputError(
                f"{source} lacks {len(missing)} of {each.label}: {listed(missing, 3)}. "
                "Nothing was installed. A study can use any folder of instances: instances=FOLDER."
            )
    with _scratch() as scratch:
        for each in sets:
            _stage(each, files, Path(scratch, each.name), source)
        for each in sets:
            with FileLock(each.folder.with_suffix(".lock")):
                if each.folder.exists():
                    each.folder.rename(Path(scratch, f"old-{each.name}"))
                Path(scratch, each.name).rename(each.folder)


def _stage(published: PublishedSet, files: dict[str, bytes], folder: Path, source: str) -> None:
    folder.mkdir()
    for name in published.sizes:
        (folder / f"{name}.txt").write_bytes(files[name])
    found = checksum_of(published.read(folder / f"{name}.txt") for name in published.sizes)
    if published.checksum not in (None, found):
        raise InputError(
            f"{source} has other times than {published.label}: their checksum is {found}, "
            f"not {published.checksum}. Nothing was installed."
        )


def _scratch() -> TemporaryDirectory[str]:
    """A temporary folder beside the installed sets, so that a rename moves a finished set into place."""
    parent = cache_folder()
    try:
        parent.mkdir(parents=True, exist_ok=True)
        return TemporaryDirectory(dir=parent, prefix=".partial-")
    except OSError as error:
        raise InputError(
            f"Cannot write to {parent}: {error.strerror}. Set NIFSP_CACHE_DIR to another folder."
        ) from error
