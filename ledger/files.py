"""Files that are written whole or not at all, and are on disk before they take their name."""

import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ledger import windows
from ledger.errors import LedgerError


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Gives a scratch path that takes the place of `path` only if the block succeeds."""
    try:
        _refuse_a_database(path)
        if path.exists() and not path.is_file():
            yield path  # a device or a pipe, such as /dev/stdout, is written in place
            return
        target = path.resolve()
        scratch = scratch_beside(target)
        # The old file may be private, so nobody else may look in meanwhile.
        scratch.touch(0o600 if target.exists() else 0o666, exist_ok=False)
        try:
            yield scratch
            ready_to_replace(scratch, target)
            scratch.replace(target)
            sync_folder(target.parent)
        finally:
            scratch.unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise LedgerError(f"cannot write {path}: {why_unwritten(error)}") from error


def scratch_beside(path: Path) -> Path:
    """A name that is short, as that of `path` may be as long as the system allows."""
    return path.with_name(f".{path.name[:20]}.{os.urandom(4).hex()}.tmp")


def ready_to_replace(new: Path, old: Path) -> None:
    """Gives `new` the permissions of `old`, if that exists, and syncs it."""
    with new.open("r+b") as file:  # Windows syncs only a file that is open for writing
        if old.exists() and not windows.IS_WINDOWS:
            _copy_permissions(old, new)
        os.fsync(file.fileno())
        if sys.platform == "darwin":  # whose fsync leaves the data in the drive's cache
            import fcntl

            with suppress(OSError):
                fcntl.fcntl(file, fcntl.F_FULLFSYNC)


def _copy_permissions(old: Path, new: Path) -> None:
    held = old.stat()
    for owner in ({"group": held.st_gid}, {"user": held.st_uid}):
        with suppress(OSError):  # only root may give a file away
            shutil.chown(new, **owner)
    with suppress(PermissionError):  # a file system with no permissions, such as FAT
        shutil.copystat(old, new)  # unlike chmod, it brings an access list too
        os.utime(new)


def sync_folder(folder: Path) -> None:
    """Makes a change of name last. Windows, and some file systems, have no way to."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def why_unwritten(error: OSError) -> str:
    reason = str(error.strerror or error)
    if windows.IS_WINDOWS and isinstance(error, PermissionError):
        return f"{reason}; if Excel or another program has the file open, close it there"
    return reason


def _refuse_a_database(path: Path) -> None:
    if path.is_file() and os.access(path, os.R_OK):
        with path.open("rb") as file:
            if file.read(16) == b"SQLite format 3\0":
                raise LedgerError(
                    f"{path} is a database, and is not written over; pick another name"
                )
