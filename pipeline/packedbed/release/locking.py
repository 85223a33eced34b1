"""One writer at a time in an output folder."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from packedbed.errors import PackedbedError

LOCK = ".packedbed.lock"
PATIENCE_SECONDS = 600


@contextmanager
def locked(out: Path) -> Iterator[None]:
    """Create `out` and wait for its lock, which the system frees if the holder is killed.

    A thread that holds the lock may take it again.
    """
    try:
        out.mkdir(parents=True, exist_ok=True)
        lock = FileLock(out.resolve() / LOCK, is_singleton=True)
        lock.acquire(timeout=PATIENCE_SECONDS)
    except Timeout:
        raise PackedbedError(
            f"another process has been writing to {out} for over {PATIENCE_SECONDS} s"
        ) from None
    except OSError as error:
        raise PackedbedError(f"cannot write to {out}: {error.strerror or error}") from error
    try:
        yield
    finally:
        lock.release()
