"""Fetch a file once, and keep it only if it arrived whole and can be read."""

import hashlib
import logging
from collections.abc import Callable
from http.client import HTTPException, IncompleteRead
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeVar
from urllib.error import HTTPError
from urllib.request import urlopen

from platformdirs import user_cache_path

from bootlab._progress import Progress

T = TypeVar("T")

_TIMEOUT_SECONDS = 30
_CHUNK_BYTES = 2**16
_WAY_OUT = "download the file in a browser and pass its path as `source`"
_log = logging.getLogger("bootlab.datasets")


def read_cached(url: str, read: Callable[[Path], T]) -> T:
    """Return `read` of the file at `url`. `read` raises ValueError to reject a file."""
    folder = user_cache_path("bootlab", appauthor=False)
    cached = folder / f"{hashlib.sha256(url.encode()).hexdigest()[:16]}.csv"
    if cached.is_file():
        try:
            return read(cached)
        except ValueError as error:
            raise ValueError(
                f"The saved copy of {url} cannot be read. Delete {cached} to download it again. "
                f"({error})"
            ) from error

    try:
        folder.mkdir(parents=True, exist_ok=True)
        # Beside its destination, so that the last step is an atomic rename.
        scratch = TemporaryDirectory(dir=folder)
    except OSError as error:
        raise OSError(
            f"Cannot write to the cache folder {folder} ({error}). Make it writable, or {_WAY_OUT}."
        ) from error
    with scratch:
        partial = Path(scratch.name) / cached.name
        _download(url, partial)
        try:
            result = read(partial)
        except ValueError as error:
            raise ValueError(
                f"{url} did not give the data, so nothing was saved. If your network has a "
                f"sign-in page, sign in and try again; or {_WAY_OUT}. ({error})"
            ) from error
        partial.replace(cached)
    _log.warning("Saved the download as %s, for use without a network from now on.", cached)
    return result


def _download(url: str, path: Path) -> None:
    try:
        with urlopen(url, timeout=_TIMEOUT_SECONDS) as response, path.open("wb") as file:
            size = response.length
            with Progress(
                desc="Downloading", total=size, unit="B", unit_scale=True, delay=2
            ) as bar:
                while chunk := response.read(_CHUNK_BYTES):
                    bar.update(file.write(chunk))
            # Reading in chunks does not raise when the server hangs up early.
            if response.length:
                raise IncompleteRead(b"")
    except HTTPError as error:
        error.close()
        raise ConnectionError(
            f"Could not download {url}: the server answered {error.code} ({error.reason}). "
            f"Check the address, or {_WAY_OUT}."
        ) from error
    except IncompleteRead as error:
        raise ConnectionError(
            f"The download of {url} was cut short, so nothing was saved. Try again, or {_WAY_OUT}."
        ) from error
    except (OSError, HTTPException) as error:
        raise ConnectionError(
            f"Could not download {url} ({getattr(error, 'reason', error)}). If you are offline, "
            f"connect and try again: it is needed only once. Or {_WAY_OUT}."
        ) from error
