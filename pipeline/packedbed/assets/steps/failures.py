"""How a step's faults travel through Dagster's events, to the command, the sensor and `status`."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from typing import Any, NamedTuple, cast

import dagster as dg

from packedbed.errors import Fault, FaultsError, PackedbedError

# Why a build failed. Only bad data would fail again for certain.
BAD_DATA, SUPERSEDED, OTHER = "bad data", "superseded", "other"
_FAULTS, _REASON = "faults", "reason"


class SupersededError(PackedbedError):
    """What is being built is no longer what the source folder holds."""


class Failure(NamedTuple):
    reason: str
    faults: list[Fault]


def check_result(asset: str, check: str, faults: Sequence[Fault]) -> dg.AssetCheckResult:
    return dg.AssetCheckResult(
        asset_key=asset,
        check_name=check,
        passed=not faults,
        description=str(FaultsError(faults)) if faults else None,
        metadata=_metadata(BAD_DATA, faults) if faults else {},
    )


@contextmanager
def failing_clearly() -> Iterator[None]:
    """Turn an error meant for the user into a step failure that carries its faults."""
    try:
        yield
    except FaultsError as error:
        raise dg.Failure(str(error), _metadata(BAD_DATA, error.faults), False) from None
    except (PackedbedError, OSError) as error:
        reason = SUPERSEDED if isinstance(error, SupersededError) else OTHER
        raise dg.Failure(str(error), _metadata(reason, [Fault(str(error))]), False) from None


def failure_in(events: Iterable[dg.DagsterEvent]) -> Failure:
    """What a failed run's events tell. A run that was killed, or met a bug, has no faults."""
    reasons, faults = set(), []
    for event in events:
        reporter: Any = None
        if event.is_step_failure:
            reporter = event.step_failure_data.user_failure_data
        elif event.event_type is dg.DagsterEventType.ASSET_CHECK_EVALUATION:
            reporter = event.event_specific_data
        if reporter and _FAULTS in reporter.metadata:
            reasons.add(reporter.metadata[_REASON].value)
            listed = cast(list[dict[str, str]], reporter.metadata[_FAULTS].value)
            faults += [Fault(**fields) for fields in listed]
    reason = next((one for one in (SUPERSEDED, BAD_DATA) if one in reasons), OTHER)
    return Failure(reason, [*dict.fromkeys(faults)])


def failure_of(instance: dg.DagsterInstance, run_id: str) -> Failure:
    """The same from a stored run, with Dagster's own words if no step has any."""
    kinds = dg.DagsterEventType
    wanted = {kinds.STEP_FAILURE, kinds.ASSET_CHECK_EVALUATION, kinds.RUN_FAILURE}
    events = [log.dagster_event for log in instance.all_logs(run_id, wanted) if log.dagster_event]
    failure = failure_in(events)
    if failure.faults:
        return failure
    errors = [event.step_failure_data.error for event in events if event.is_step_failure]
    causes = [(error.cause or error).message.strip() for error in errors if error]
    return Failure(OTHER, [Fault(cause) for cause in causes or ["its process was stopped"]])


def _metadata(reason: str, faults: Sequence[Fault]) -> dict[str, Any]:
    return {_REASON: reason, _FAULTS: dg.MetadataValue.json([asdict(fault) for fault in faults])}
