"""Writing a file so that it appears whole or not at all."""

import gzip
import os
from pathlib import Path

#: The level that gzip and the command line use. Python's own default is several times slower for little gain.
_COMPRESSION = 6


def write(name: str, contents: bytes) -> None:
    if name.endswith(".gz"):
        contents = gzip.compress(contents, _COMPRESSION, mtime=0)
    if name.endswith(os.sep) or (os.path.exists(name) and not os.path.isfile(name)):
        # A device or a pipe must not be replaced, and a folder gets the usual error.
        with open(name, "wb") as device:
            device.write(contents)
        return
    # With links followed, so that a link stays one.
    target = Path(name).resolve()
    draft = target.with_name(f".jsr-prove-{os.urandom(8).hex()}")
    try:
        with draft.open("xb") as file:
            file.write(contents)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        # The error names the draft, which the user never chose.
        raise OSError(error.errno, error.strerror, name) from None
    finally:
        if draft.exists():
            draft.unlink()
