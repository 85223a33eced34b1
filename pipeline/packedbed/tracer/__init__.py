"""Reduce a user's own tracer curves to Péclet numbers.

`files` finds each curve in a file, `curves` cleans it, `methods` fits it and gives the intervals,
and `diagnosis` judges the fit. `reduce` runs these in order for one curve, `runs` holds several
results, and `display` shows and saves them. `api` has the public functions.
"""
