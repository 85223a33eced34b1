"""The settings of unattended running, which reach Dagster's processes through the environment."""

import os
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from urllib.parse import SplitResult, urlsplit

from packedbed.errors import UsageError
from packedbed.paths import BUNDLED_REPORTS, DEFAULT_OUT

JOB_NAME = "build"
# Each run is tagged with its output folder, since one history may have served several.
OUT_TAG = "packedbed/out"
DEFAULT_HOME = ".packedbed-dagster"
HOST = "127.0.0.1"
_PREFIX = "PACKEDBED_"


@dataclass(frozen=True)
class ServiceSettings:
    """Each is read from the variable of its name, such as PACKEDBED_CRON."""

    source: str = str(BUNDLED_REPORTS)
    out: str = str(DEFAULT_OUT)
    cron: str = "0 3 * * *"
    sensor_seconds: int = 30
    # Longer than the pause between the saves of one sitting, or the files of one copy.
    settle_seconds: int = 15
    base_url: str = ""
    # A webhook's address is its password.
    webhook: str = field(default="", repr=False)

    @classmethod
    def from_environment(cls, **given: str | os.PathLike[str] | None) -> "ServiceSettings":
        """The settings that are `given`, then those of the environment, with absolute folders."""
        values = asdict(cls())
        for name, default in values.items():
            text = os.fspath(given.get(name) or os.environ.get(_variable(name), ""))
            if text and isinstance(default, int) and not (text.isdecimal() and int(text) > 0):
                raise UsageError(f"{_variable(name)}={text} is not a whole number above 0")
            values[name] = type(default)(text) if text else default
        settings = cls(**values)
        if settings.webhook and not _web_address(settings.webhook):
            raise UsageError("the webhook is not an http:// or https:// address")
        source, out = (str(_absolute(folder)) for folder in (settings.source, settings.out))
        return replace(
            settings, source=source, out=out, base_url=checked_base_url(settings.base_url)
        )

    def environment(self) -> dict[str, str]:
        return {_variable(name): str(value) for name, value in asdict(self).items()}


def home_folder(given: str | os.PathLike[str] | None) -> Path:
    """The folder of Dagster's run history."""
    return _absolute(given or os.environ.get("DAGSTER_HOME") or DEFAULT_HOME)


def checked_base_url(url: str) -> str:
    """The address of a hosted output folder, ending in a slash; or nothing.

    >>> checked_base_url("https://example.org/data"), checked_base_url("")
    ('https://example.org/data/', '')
    """
    parts = _web_address(url)
    if url and (not parts or "@" in parts.netloc or "?" in url or "#" in url):
        raise UsageError(
            "the base URL must be like https://example.org/data, with no password and no query"
        )
    return url and url.rstrip("/") + "/"


def _web_address(url: str) -> SplitResult | None:
    try:
        parts = urlsplit(url)
        is_sound = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        return None
    return parts if is_sound and url.isprintable() and " " not in url else None


def _absolute(folder: str | os.PathLike[str]) -> Path:
    # A link is left as it is, so that pointing it at another folder counts as an edit.
    return Path(os.path.abspath(Path(folder).expanduser()))  # noqa: PTH100


def _variable(name: str) -> str:
    return _PREFIX + name.upper()
