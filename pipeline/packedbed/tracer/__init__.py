"""Reduce a user's own tracer curve to a Péclet number.

A file becomes arrays (`record`, `columns`, `clock`), the arrays a clean curve (`curve`, `spikes`),
and the curve three estimates (`fit`, `moments`, `slope`) whose intervals share one model of the
noise (`noise`). `reduce` runs these in order; `remarks` collects what was assumed on the way.
"""
