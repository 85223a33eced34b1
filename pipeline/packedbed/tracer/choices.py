"""The names that a user can choose from, in a module light enough for `--help`."""

INPUTS = ("step", "washout", "pulse")
METHODS = ("fit", "moments", "slope")
PHASES = ("gas", "liquid")
DEFAULT_MODEL = "closed"
DEFAULT_METHOD = "fit"
