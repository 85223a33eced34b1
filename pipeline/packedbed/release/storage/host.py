"""Read files from a static web host, over one connection and with patience for passing faults."""

import time
from contextlib import suppress
from http import HTTPStatus
from urllib.parse import quote, urlsplit

import requests
import urllib3

from packedbed.errors import PackedbedError, UsageError
from packedbed.release.storage.layout import INDEX, public_url, sha256

TIMEOUT_SECONDS = 30
DEADLINE_SECONDS = 600
# The pauses before a file's second and later attempts, unless the host asks for longer.
BACK_OFF_SECONDS = (0.5, 1, 2, 4)
MAX_FILE_BYTES = 256 * 2**20

_CHUNK_BYTES = 2**16
_BUSY = (HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.TOO_MANY_REQUESTS)
_TRANSFER_ERRORS = (requests.RequestException, urllib3.exceptions.HTTPError, ValueError)


class UnreachableError(PackedbedError):
    """The host gives no answer for now. A later attempt, after `wait` seconds, may get one."""

    def __init__(self, message: str, wait: float = 0) -> None:
        super().__init__(message)
        self.wait = wait


class Host:
    """The URL of an output folder. That of its front page or its index will do too.

    The URL's query and password go with every request, and into no message.
    """

    def __init__(self, url: str) -> None:
        try:
            parts = urlsplit(url)
            is_web_address = parts.scheme in ("http", "https") and parts.hostname
            parts.port  # noqa: B018  # A malformed port raises only when it is asked for.
        except ValueError:
            is_web_address = False
        if not is_web_address:
            raise UsageError(f"{public_url(url)} is not a URL that starts with http:// or https://")
        path = parts.path.removesuffix("/index.html").removesuffix(f"/{INDEX}").rstrip("/")
        self._root = f"{parts.scheme}://{parts.netloc}{path}"
        self._query = f"?{parts.query}" if parts.query else ""
        self._session = requests.Session()
        self._deadline = time.monotonic() + DEADLINE_SECONDS
        self.url = public_url(self._root)
        self.identity = sha256(self._root.encode())

    def close(self) -> None:
        self._session.close()

    def address(self, path: str) -> str:
        """A file's address, as messages show it."""
        return f"{self.url}/{quote(path)}"

    def read(self, path: str, expected_hash: str | None = None, *, retry: bool = True) -> bytes:
        """A file's content. It stays in memory, so that a bad transfer leaves nothing behind."""
        for pause in BACK_OFF_SECONDS if retry else ():
            try:
                return self._attempt(path, expected_hash)
            except UnreachableError as error:
                wait = max(pause, error.wait)
                if wait >= self._seconds_left(path):
                    raise UnreachableError(
                        f"{error}, and waiting {wait:.0f} s would pass the download's deadline "
                        f"of {DEADLINE_SECONDS} s"
                    ) from None
                time.sleep(wait)
        return self._attempt(path, expected_hash)

    def _attempt(self, path: str, expected_hash: str | None) -> bytes:
        try:
            content = self._transfer(path)
        except PackedbedError:
            raise
        except _TRANSFER_ERRORS as error:
            raise _explained(error, self.address(path)) from None
        if expected_hash and sha256(content) != expected_hash:
            raise UnreachableError(
                f"{self.address(path)} does not match its SHA-256 hash: the transfer was cut or "
                "corrupted, or the host's copy is damaged"
            )
        return content

    def _transfer(self, path: str) -> bytes:
        timeout, content = min(TIMEOUT_SECONDS, self._seconds_left(path)), bytearray()
        address = f"{self._root}/{quote(path)}{self._query}"
        with self._session.get(address, timeout=timeout, stream=True) as response:
            # `read1` returns whatever has come, so that a trickle cannot outlast the deadline.
            # An error's page is read too, since the connection cannot be used again before that.
            while chunk := response.raw.read1(_CHUNK_BYTES, decode_content=True):
                content += chunk
                self._seconds_left(path)
                if len(content) > MAX_FILE_BYTES:
                    limit = f"{MAX_FILE_BYTES // 2**20} MB"
                    raise PackedbedError(f"{self.address(path)} is larger than {limit}")
            if not response.ok:
                raise _refusal(response, self.address(path))
        return bytes(content)

    def _seconds_left(self, path: str) -> float:
        if (left := self._deadline - time.monotonic()) <= 0:
            raise UnreachableError(
                f"{self.address(path)}: the download has passed its deadline of "
                f"{DEADLINE_SECONDS} s"
            )
        return left


def _refusal(response: requests.Response, address: str) -> PackedbedError:
    status = response.status_code
    message = f"{address}: the host answered {status}"
    if status in _BUSY or status >= HTTPStatus.INTERNAL_SERVER_ERROR:
        with suppress(KeyError, urllib3.exceptions.InvalidHeader):
            wait = urllib3.Retry().parse_retry_after(response.headers["Retry-After"])
            return UnreachableError(message, wait)
        return UnreachableError(message)
    if status == HTTPStatus.NOT_FOUND and address.endswith(INDEX):
        message += f". Give the URL of the folder that holds {INDEX}"
    return PackedbedError(message)


def _explained(error: Exception, address: str) -> PackedbedError:
    """The libraries' own messages quote the whole URL, and so are never passed on."""
    match error:
        case requests.exceptions.SSLError():
            return PackedbedError(f"{address}: no secure connection; is its certificate valid?")
        case requests.Timeout() | urllib3.exceptions.TimeoutError():
            return UnreachableError(f"{address}: no answer in time")
        case requests.ConnectionError():
            return UnreachableError(f"{address}: the host cannot be reached")
        case urllib3.exceptions.HTTPError():
            return UnreachableError(f"{address}: the transfer was cut short")
    return PackedbedError(f"{address} cannot be fetched: {type(error).__name__}")
