"""The settings of unattended running, which reach Dagster's processes through the environment."""

import os
from dataclasses import asdict, dataclass

from packedbed.errors import UsageError
from packedbed.paths import BUNDLED_REPORTS, DEFAULT_OUT

_PREFIX = "PACKEDBED_"


@dataclass(frozen=True)
class ServiceSettings:
    """Each is read from the variable of its name, such as PACKEDBED_CRON."""

    source: str = str(BUNDLED_REPORTS)
    out: str = str(DEFAULT_OUT)
    cron: str = "0 3 * * *"
    sensor_seconds: int = 30

    @classmethod
    def from_environment(cls) -> "ServiceSettings":
        values = asdict(cls())
        for name, default in values.items():
            text = os.environ.get(_variable(name))
            try:
                values[name] = type(default)(text) if text else default
            except ValueError:
                raise UsageError(f"{_variable(name)}={text} is not a whole number") from None
        return cls(**values)

    def environment(self) -> dict[str, str]:
        return {_variable(name): str(value) for name, value in asdict(self).items()}


def _variable(name: str) -> str:
    return _PREFIX + name.upper()
