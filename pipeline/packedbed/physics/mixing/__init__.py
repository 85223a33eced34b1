"""Responses of a column to a tracer, under five models of axial mixing.

Each model is a module with the same four functions of the column Péclet number, Pe = uL/D:
`step(theta, peclet)`, `pulse(theta, peclet)`, `mean(peclet)` and `variance(peclet)`.
Time is theta = t/tau, with tau = L/u. The pulse response is the derivative of the step response,
and both are 0 up to and including the injection at theta = 0.
"""
