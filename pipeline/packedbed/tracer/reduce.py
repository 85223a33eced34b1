"""From readings to their result: the steps in order."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.integrate import cumulative_trapezoid

from packedbed.errors import PackedbedError, UsageError
from packedbed.physics.mixing import STAGNANT, tanks
from packedbed.physics.mixing.response import Floats
from packedbed.tracer.bed import bed_results
from packedbed.tracer.choices import METHODS
from packedbed.tracer.curves.curve import Curve, check_graded
from packedbed.tracer.curves.outline import is_plainly_pulse
from packedbed.tracer.curves.preparation import Readings, prepared
from packedbed.tracer.diagnosis.refusals import check_answerable
from packedbed.tracer.diagnosis.rivals import Rivals
from packedbed.tracer.diagnosis.signs import diagnose, estimate_warnings, rms_residual
from packedbed.tracer.methods.estimates import Estimator
from packedbed.tracer.methods.fit import Flow
from packedbed.tracer.methods.inlet import Inlet, measured_inlet, slug, stirred_section
from packedbed.tracer.methods.levels import Levelled
from packedbed.tracer.methods.noise import Noise
from packedbed.tracer.methods.recognition import recognised
from packedbed.tracer.methods.zone import fit_zone
from packedbed.tracer.result import Estimate, Reduction, Remarks, Trace
from packedbed.tracer.settings import Settings, Timing


def reduce_readings(
    outlet: Readings, inlets: list[Readings], settings: Settings, remarks: Remarks
) -> Reduction:
    """Reduce the outlet curve, taking out the inlet curve or end section if there is one."""
    unit = outlet.time_unit or settings.time_unit
    timing = settings.timing(unit)
    levelled = _fitted(outlet, inlets, settings, timing, remarks)
    delay_flag = partial(_delay_flag, outlet, timing.dead_time, bool(inlets))
    rivals = Rivals(levelled, delay_flag, settings.drift, settings.model != STAGNANT, outlet.width)
    if settings.model != STAGNANT:
        check_answerable(rivals, remarks)
    estimator, zone = Estimator(levelled, Noise.of(levelled.fit)), None
    if settings.model == STAGNANT:
        zoned = fit_zone(levelled, estimator.by_fit(), settings, remarks)
        levelled, zone = zoned.levelled, zoned.zone
        estimator, rivals = Estimator(levelled, zoned.noise), replace(rivals, levelled=levelled)
        check_answerable(rivals, remarks)
        estimates = dict.fromkeys(METHODS) | {"fit": zoned.estimate}
        remarks.notes.append("no answer by moments or slope: one number cannot settle three")
    else:
        estimates = _estimates(estimator, settings.method, remarks)
    chosen, fit, shape = estimates[settings.method], levelled.fit, None
    assert chosen, "_estimates raises if the chosen method fails"
    # The cause is already among the notes, as the reason that moments give no answer.
    with suppress(PackedbedError):
        shape = estimator.shape()
    _remark_on_levels(levelled, settings, timing, remarks)
    better_models = diagnose(rivals, estimator.noise, shape, remarks)
    if not zone or zone.determined:
        remarks.warnings += estimate_warnings(chosen, settings.method, estimates)
    return Reduction(
        **vars(chosen),
        time_unit=unit,
        input=_input(levelled) if timing.duration else settings.input or _input(levelled),
        input_detected=settings.input is None and not timing.duration,
        model=settings.model,
        method=settings.method,
        methods=estimates,
        moments=shape,
        midpoint_slope=estimator.midpoint.slope if estimates["slope"] else None,
        tanks=tanks.count(chosen.peclet) if settings.model == "tanks" else None,
        baseline=float(levelled.baseline.value),
        final=float(levelled.final.value) if levelled.final else None,
        points=fit.curve.time.size,
        rms_residual=rms_residual(levelled),
        residual_correlation=estimator.noise.correlation,
        bed=bed_results(chosen, zone, settings, unit, remarks),
        warnings=remarks.warnings,
        notes=remarks.notes,
        trace=Trace(
            fit.curve.time, fit.curve.signal, fit.fitted, fit.at, partial(_distributions, levelled)
        ),
        duration=timing.duration or None,
        stagnant=zone,
        better_models=better_models,
    )


def _fitted(
    outlet: Readings, inlets: list[Readings], settings: Settings, timing: Timing, remarks: Remarks
) -> Levelled:
    curve = prepared(outlet, settings.keep_spikes, remarks, timing.dead_time, settings.drift)
    check_graded(curve)
    inlet, unit = (
        _section(inlets, settings, timing, remarks),
        outlet.time_unit or settings.time_unit,
    )
    if timing.dead_time:
        remarks.notes.append(f"subtracted a dead time of {timing.dead_time:g} {unit or ''}".strip())
    if timing.duration and inlet and inlet.is_pulse:
        raise UsageError("leave out --duration: the measured inlet pulse already has that length")
    if timing.duration and _outlasts(timing.duration, curve):
        if is_plainly_pulse(curve):
            raise PackedbedError("the pulse is over before --duration is. Check its unit.")
        remarks.warnings.append("the record ends before --duration shows, and is taken as a step")
        return recognised(curve, replace(settings, duration=None, input=None), inlet, remarks)
    if timing.duration:
        remarks.notes.append(f"the injection lasted {timing.duration:g} {unit or ''}".strip())
        inlet, settings = slug(timing.duration, inlet), replace(settings, input="pulse")
    return recognised(curve, settings, inlet, remarks)


def _delay_flag(outlet: Readings, dead_time: float, has_inlet: bool, delay: float) -> str | None:
    """--start would move a measured inlet along with the outlet, and so change nothing."""
    if not has_inlet:
        return f"--start {outlet.spelling(outlet.start + delay)}"
    return f"--dead-time {dead_time + delay:.4g}" if dead_time + delay > 0 else None


def _outlasts(duration: float, curve: Curve) -> bool:
    """The end of an injection takes as long to come through as its start did."""
    change = np.abs(curve.signal - curve.signal[0])
    arrival = curve.time[np.argmax(change > max(0.05 * change.max(), 5 * curve.noise))]
    return bool(duration + max(arrival, 0) >= curve.time[-1])


def _section(
    inlets: list[Readings], settings: Settings, timing: Timing, remarks: Remarks
) -> Inlet | None:
    if len(inlets) + bool(timing.end_mean) > 1:
        raise UsageError("give only one of --inlet, --end-section and --end-mean")
    inlet = None
    if timing.end_mean:
        # One stirred tank is the broadest that an empty section is likely to be.
        inlet = stirred_section(timing.end_mean, timing.end_variance or timing.end_mean**2)
    elif inlets:
        own = Remarks()
        try:
            # The dead time and the drift belong to the outlet's detector.
            inlet = measured_inlet(prepared(inlets[0], settings.keep_spikes, own), own)
        except PackedbedError as error:
            raise PackedbedError(f"inlet: {error}") from None
        remarks.include(own, "inlet")
    if inlet:
        remarks.notes.append(
            f"took out mixing outside the bed, of mean {inlet.mean:.4g} "
            f"and variance {inlet.moments.variance:.4g}"
        )
    return inlet


def _estimates(estimator: Estimator, chosen: str, remarks: Remarks) -> dict[str, Estimate | None]:
    methods: dict[str, Callable[[], Estimate]] = {
        "fit": estimator.by_fit,
        "moments": estimator.by_moments,
        "slope": estimator.by_slope,
    }
    estimates: dict[str, Estimate | None] = dict.fromkeys(methods)
    for name, method in methods.items():
        try:
            estimates[name] = method()
        except PackedbedError as error:
            if name == chosen:
                raise PackedbedError(f"no answer by {name}: {error}. Try --method fit.") from None
            remarks.notes.append(f"no answer by {name}: {error}")
    return estimates


def _remark_on_levels(
    levelled: Levelled, settings: Settings, timing: Timing, remarks: Remarks
) -> None:
    remarks.notes.append(f"baseline {levelled.baseline.value:.6g} ({levelled.baseline.source})")
    if levelled.final:
        remarks.notes.append(f"final level {levelled.final.value:.6g} ({levelled.final.source})")
        return
    if settings.final is not None:
        remarks.warnings.append("--final was not used: a pulse ends at its baseline")
    if levelled.height < 0:
        remarks.notes.append("the tracer lowers the signal")
    if not (inlet := levelled.fit.flow.inlet) or not (inlet.is_pulse or timing.duration):
        remarks.notes.append("the injection is taken as instant; if it was not, give --duration")


def _input(levelled: Levelled) -> str:
    if levelled.final is None:
        return "pulse"
    return "step" if levelled.height > 0 else "washout"


def _distributions(levelled: Levelled) -> dict[str, Floats]:
    """The readings are no distribution of the bed's where they hold an inlet's as well."""
    fit, time, response = levelled.fit, levelled.fit.curve.time, levelled.response
    measured = {}
    if not fit.flow.inlet and fit.flow.is_pulse:
        passed = cumulative_trapezoid(response, time, initial=0)
        # What the record misses at either end is made up from the fit.
        area = passed[-1] / (fit.passed[-1] - fit.passed[0])
        measured = {"E": response / area, "F": fit.passed[0] + passed / area}
    elif not fit.flow.inlet:
        measured = {"E": np.gradient(response, time), "F": response}
    return measured | {
        name: Flow(fit.model, None, is_pulse).shape(time)(fit.coordinates)
        for name, is_pulse in (("E_bed", True), ("F_bed", False))
    }
