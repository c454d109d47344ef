"""Writing a file whole, or not at all."""

import os
import secrets
from pathlib import Path

from relcore.core.errors import RelcoreError


def write_whole(path: str | os.PathLike[str], data: bytes) -> None:
    """What stood at `path` stays, unless all of the new file could be written."""
    target = Path(path)
    # A rename is atomic only within one file system, so the draft lies beside its target.
    draft = target.parent / f".relcore-{secrets.token_hex(4)}"
    try:
        draft.write_bytes(data)
        draft.replace(target)
    except OSError as error:
        if draft.exists():
            draft.unlink()
        raise RelcoreError(f'"{target}" cannot be written: {error.strerror}. Choose another place.') from error
