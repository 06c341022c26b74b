"""The folder of a pack, which is filled whole or left as it was."""

import os
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from events.problems import quoted
from ledger import windows
from ledger.errors import LedgerError
from ledger.files import ready_to_replace, sync_folder, why_unwritten
from ledger.pack.manifest import MANIFEST, SUMS, hash_of, listed_hashes

_SCRATCH = ".capledger-pack-"
# File managers drop these into any folder that they show.
_LITTER = (".DS_Store", "Thumbs.db", "desktop.ini")


def check_folder(out: Path) -> list[Path]:
    """The files of the earlier pack in `out`, if any. A folder with other work in it is refused."""
    with _reported(out):
        if not out.exists():
            return []
        found = sorted(
            path
            for path in out.iterdir()
            if path.name not in _LITTER and not path.name.startswith(_SCRATCH)
        )
        listed = listed_hashes(out)
        for path in found:
            if listed is None or path.name not in (*listed, MANIFEST, SUMS) or not path.is_file():
                raise _refusal(out, path, "is not part of an audit pack")
            if path.name in listed and hash_of(path) != listed[path.name]:
                raise _refusal(out, path, "has been changed since its pack was written")
        return found


def _refusal(out: Path, path: Path, reason: str) -> LedgerError:
    return LedgerError(
        f"{out} holds {quoted(path.name)}, which {reason}; "
        "nothing was written. Give --out a new or empty folder"
    )


@contextmanager
def filling(out: Path) -> Iterator[Path]:
    """Gives a scratch folder, whose files take the earlier pack's place if the block succeeds.

    `out` itself is never renamed: it may be a mount point, or the user's working directory.
    """
    with _reported(out), ExitStack() as undo:
        for folder in reversed([out, *out.parents]):
            if not folder.exists():
                folder.mkdir()
                undo.callback(_remove_if_empty, folder)
        new, old = (out / f"{_SCRATCH}{os.urandom(4).hex()}" for _ in range(2))
        for scratch in new, old:
            # On Windows, a private folder would pass its permissions to the files made in it.
            scratch.mkdir(0o777 if windows.IS_WINDOWS else 0o700)
            undo.callback(shutil.rmtree, scratch, ignore_errors=True)
        yield new
        # The manifest leaves last and arrives first, so it accounts for whatever a kill leaves.
        leaving = sorted(check_folder(out), key=lambda path: path.name == MANIFEST)
        arriving = sorted(new.iterdir(), key=lambda path: path.name != MANIFEST)
        for path in arriving:
            ready_to_replace(path, out / path.name)
        for paths, target in (leaving, old), (arriving, out):
            for path in paths:
                undo.callback(_move_back, target / path.name, path)
                path.replace(target / path.name)
        sync_folder(out)
        undo.pop_all()
    for scratch in out.glob(f"{_SCRATCH}*"):  # a killed run's, too
        shutil.rmtree(scratch, ignore_errors=True)


def _move_back(moved: Path, origin: Path) -> None:
    if not origin.exists():
        moved.replace(origin)


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()


@contextmanager
def _reported(out: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        reason = why_unwritten(error)
        raise LedgerError(f"cannot write an audit pack in {out}: {reason}") from error
