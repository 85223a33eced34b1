"""Reduce a user's own tracer curve to a Péclet number.

A file becomes arrays (`record`), the arrays a clean curve (`preparation`), the curve a fit with
its levels (`levels`), and the fit three estimates (`estimates`) whose intervals share one model of
the noise (`noise`). `refusals`, `diagnosis` and `distortions` judge the result. `reduce` runs these
in order, and `remarks` collects what was assumed on the way.
"""
