"""Responses of a column to a tracer, under several models of axial mixing.

Each model is a module with the same four functions of the column Péclet number, Pe = uL/D:
`step(theta, peclet)`, `pulse(theta, peclet)`, `mean(peclet)` and `variance(peclet)`.
Time is theta = t/tau, with tau = L/u. The pulse response is the derivative of the step response,
and both are 0 up to and including the injection at theta = 0.
The functions of `stagnant` take its moving share and exchange number as well.
"""

# The one list of models, light enough for `--help`. Each is the module of its name.
ONE_PARAMETER_MODELS = ("closed", "open", "semi-infinite", "random-walk", "tanks")
STAGNANT = "stagnant"
MODEL_NAMES = (*ONE_PARAMETER_MODELS, STAGNANT)
