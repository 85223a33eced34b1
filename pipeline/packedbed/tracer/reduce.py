"""From a clean curve to its result: the steps in order."""

from collections.abc import Callable
from contextlib import suppress

from packedbed.errors import PackedbedError, UsageError
from packedbed.physics.mixing import tanks
from packedbed.tracer.bed import bed_results
from packedbed.tracer.curves.preparation import Readings, prepared
from packedbed.tracer.diagnosis import (
    check_answerable,
    curve_warnings,
    distortion_warnings,
    estimate_warnings,
    rms_residual,
)
from packedbed.tracer.methods.estimates import Estimator
from packedbed.tracer.methods.inlet import Inlet, measured_inlet, stirred_section
from packedbed.tracer.methods.levels import Levelled, level_and_fit
from packedbed.tracer.methods.noise import Noise
from packedbed.tracer.result import Estimate, Reduction, Remarks, Shape, Trace
from packedbed.tracer.settings import Settings


def reduce_readings(
    outlet: Readings, inlets: list[Readings], settings: Settings, remarks: Remarks
) -> Reduction:
    """Reduce the outlet curve, taking out the inlet curve or end section if there is one."""
    curve = prepared(outlet, settings, remarks)
    inlet = _inlet(inlets, settings, remarks)
    levelled = level_and_fit(curve, settings, inlet, remarks)
    fit = levelled.fit
    check_answerable(fit)
    noise = Noise(fit.residuals, fit.design, int(fit.across.sum()))
    estimator = Estimator(levelled, noise, inlet)
    estimates = _estimates(estimator, settings.method, remarks)
    chosen = estimates[settings.method]
    assert chosen, "_estimates raises if the chosen method fails"
    remarks.warnings += curve_warnings(levelled, noise)
    remarks.warnings += distortion_warnings(levelled)
    remarks.warnings += estimate_warnings(chosen, settings.method, estimates)
    time_unit = outlet.time_unit or settings.time_unit
    return Reduction(
        **vars(chosen),
        time_unit=time_unit,
        input=settings.input or _detected(levelled, remarks),
        input_detected=settings.input is None,
        model=settings.model,
        method=settings.method,
        methods=estimates,
        moments=_shape(estimator, remarks),
        midpoint_slope=estimator.midpoint.slope if estimates["slope"] else None,
        tanks=tanks.count(chosen.peclet) if settings.model == "tanks" else None,
        baseline=float(levelled.baseline.value),
        final=float(levelled.final.value) if levelled.final else None,
        points=curve.time.size,
        rms_residual=rms_residual(levelled),
        residual_correlation=noise.correlation,
        bed=bed_results(chosen, settings, time_unit, remarks),
        warnings=remarks.warnings,
        notes=remarks.notes,
        trace=Trace(fit.curve.time, fit.curve.signal, fit.fitted, fit.at),
    )


def _inlet(inlets: list[Readings], settings: Settings, remarks: Remarks) -> Inlet | None:
    if len(inlets) + bool(settings.end_mean) > 1:
        raise UsageError("give only one of --inlet, --end-section and --end-mean")
    inlet = None
    if settings.end_mean:
        # One stirred tank is the broadest that an empty section is likely to be.
        inlet = stirred_section(settings.end_mean, settings.end_variance or settings.end_mean**2)
    elif inlets:
        own = Remarks()
        try:
            # The dead time and the drift belong to the outlet's detector.
            curve = prepared(inlets[0], Settings(keep_spikes=settings.keep_spikes), own)
            inlet = measured_inlet(curve, own)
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


def _shape(estimator: Estimator, remarks: Remarks) -> Shape | None:
    shape = None
    # The cause is already among the notes, as the reason that moments give no answer.
    with suppress(PackedbedError):
        shape = estimator.shape()
    if shape and shape.non_uniform_flow:
        remarks.warnings.append(
            f"the flow may be non-uniform (channelling or dead zones): the skewness is "
            f"{shape.skewness:.3g}, where uniform flow gives about {2 * shape.variance**2:.3g}"
        )
    return shape


def _detected(levelled: Levelled, remarks: Remarks) -> str:
    if levelled.final is None:
        if levelled.height < 0:
            remarks.notes.append("the tracer lowers the signal")
        return "pulse"
    return "step" if levelled.height > 0 else "washout"
