"""Writing files so that a failure never leaves half of one in place of the old."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from ils.core.errors import Invalid
from ils.core.i18n import _


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A stream whose content takes the file's place once it is whole. A pipe or device is written to."""
    in_place = path.exists() and not path.is_file()
    target = path if in_place else path.resolve()
    draft = target if in_place else target.with_name(f".{target.name}.{os.getpid()}.part")
    try:
        with draft.open("wb") as stream:
            yield stream
            if not in_place:
                stream.flush()
                os.fsync(stream.fileno())
        if not in_place:
            draft.replace(target)
    except OSError as error:
        raise Invalid(_("{path} cannot be written: {cause}.", path=path, cause=error.strerror)) from error
    finally:
        if not in_place:
            draft.unlink(missing_ok=True)
