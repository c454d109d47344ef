"""Writing a file whole, or not at all."""

import os
import secrets
import stat
from contextlib import suppress
from pathlib import Path

from relcore.core.errors import RelcoreError

USUAL_MODE = 0o666
"""That of a new file, before the user's umask."""


def write_whole(path: str | os.PathLike[str], data: bytes) -> None:
    """What stood at `path` stays, unless all of the new file could be written. It keeps its permissions."""
    try:
        _replace(Path(os.path.realpath(path)), data)
    except (OSError, ValueError) as error:  # A name with a null character is a ValueError.
        cause = getattr(error, "strerror", None) or error
        raise RelcoreError(f'"{path}" cannot be written: {cause}. Choose another place.') from error


def is_same_file(first: str | os.PathLike[str], second: str | os.PathLike[str]) -> bool:
    """Also through links, and where the file system ignores case. Neither has to exist."""
    with suppress(OSError, ValueError):
        return os.path.samefile(first, second)
    with suppress(ValueError):
        return os.path.realpath(first) == os.path.realpath(second)
    return False


def _replace(target: Path, data: bytes) -> None:
    old = target.stat() if target.exists() else None
    if old and not stat.S_ISREG(old.st_mode):
        raise ValueError("it is a folder or a device")
    mode = stat.S_IMODE(old.st_mode) if old else USUAL_MODE
    # A rename is atomic only within one file system, so the draft lies beside its target.
    draft = target.parent / f".relcore-{secrets.token_hex(4)}"
    try:
        # The draft is never more open than the file that it replaces.
        with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        if old:
            _keep_owner(draft, old)
            draft.chmod(mode)
        draft.replace(target)
    finally:
        with suppress(OSError):
            draft.unlink()


def _keep_owner(draft: Path, old: os.stat_result) -> None:
    """As far as this user may: a member of the group can keep that, and only root the owner."""
    if hasattr(os, "chown"):
        with suppress(OSError):
            os.chown(draft, -1, old.st_gid)
            os.chown(draft, old.st_uid, -1)
