"""Where the book's sources and the user's data are."""

import atexit
import os
import shutil
import sys
import tempfile
from pathlib import Path

import platformdirs

PACKAGE = Path(__file__).resolve().parent
#: Holds ``notebooks/``, ``book/`` and ``data/``: the checkout, or the copy inside a wheel.
PROJECT = PACKAGE / "_project" if (PACKAGE / "_project").is_dir() else PACKAGE.parent


def cache_dir() -> Path:
    """The user's cache folder for this project."""
    return platformdirs.user_cache_path("replication", appauthor=False)


def source_dir() -> Path:
    """The flat folder of source files: ``REPLICATION_DATA_DIR``, or else the user's cache."""
    named = os.environ.get("REPLICATION_DATA_DIR")
    return Path(named).expanduser().resolve() if named else cache_dir() / "sources"


def place_compiled_code() -> None:
    """Give numba a folder to write to, even in a read-only installation with no home.

    The last resort is private and temporary, since what is found in the folder gets run.
    """
    if os.environ.get("NUMBA_CACHE_DIR") or _writable(PACKAGE / "numerics" / "__pycache__"):
        return
    folder = str(cache_dir() / "numba")
    if not _writable(Path(folder)):
        folder = tempfile.mkdtemp(prefix="replication-")
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
    os.environ["NUMBA_CACHE_DIR"] = folder
    if "numba" in sys.modules:
        sys.modules["numba"].config.reload_config()


def _writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True
