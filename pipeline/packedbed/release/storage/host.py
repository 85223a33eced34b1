"""Read files from a static web host."""

import io
from urllib.parse import quote, urlsplit

import pooch
import requests

from packedbed.errors import PackedbedError, UsageError
from packedbed.release.storage.layout import INDEX, sha256

TIMEOUT_SECONDS = 30
MAX_FILE_BYTES = 256 * 2**20


class UnreachableError(PackedbedError):
    """The host gives no answer, so that an earlier copy is the best to be had."""


class Host:
    """The URL of an output folder. That of its front page or its index will do too."""

    def __init__(self, url: str) -> None:
        try:
            parts = urlsplit(url)
        except ValueError as error:
            raise UsageError(f"{url} is not a URL: {error}") from None
        if parts.scheme not in ("http", "https") or not parts.netloc:
            raise UsageError(f"{url} is not a URL that starts with http:// or https://")
        path = parts.path.removesuffix("/index.html").removesuffix(f"/{INDEX}").rstrip("/")
        self.url = f"{parts.scheme}://{parts.netloc}{path}"

    def address(self, path: str) -> str:
        return f"{self.url}/{quote(path)}"

    def read(self, path: str, expected_hash: str | None = None) -> bytes:
        """A file's content. It stays in memory, so that a bad transfer leaves nothing behind."""
        address, buffer = self.address(path), _LimitedBuffer()
        try:
            pooch.HTTPDownloader(chunk_size=2**16, timeout=TIMEOUT_SECONDS)(address, buffer, None)
        except (requests.RequestException, ValueError) as error:
            raise _explained(error, address) from None
        if expected_hash and sha256(buffer.getvalue()) != expected_hash:
            raise PackedbedError(
                f"{address} does not match its SHA-256 hash: the transfer was cut or corrupted, "
                "or the host's copy is damaged"
            )
        return buffer.getvalue()


class _LimitedBuffer(io.BytesIO):
    def write(self, chunk: bytes) -> int:  # type: ignore[override]
        if self.tell() + len(chunk) > MAX_FILE_BYTES:
            raise ValueError(f"it is larger than {MAX_FILE_BYTES // 2**20} MB")
        return super().write(chunk)


def _explained(error: Exception, address: str) -> PackedbedError:
    match error:
        case requests.HTTPError(response=response) if response is not None:
            status = response.status_code
            hint = f". Give the URL of the folder that holds {INDEX}" if INDEX in address else ""
            kind = UnreachableError if status >= 500 else PackedbedError
            return kind(f"{address}: the host answered {status}{hint if status == 404 else ''}")
        case requests.exceptions.SSLError():
            return PackedbedError(f"{address}: no secure connection: {error}")
        case requests.Timeout():
            return UnreachableError(f"{address}: no answer within {TIMEOUT_SECONDS} s")
        case requests.ConnectionError():
            return UnreachableError(f"{address}: the host cannot be reached")
        case requests.exceptions.ChunkedEncodingError():
            return PackedbedError(f"{address}: the transfer was cut short")
    return PackedbedError(f"{address} cannot be fetched: {error}")
