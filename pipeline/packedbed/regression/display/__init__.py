"""A model as a plot, a typeset equation and rows of `coefficients`."""
