"""A user's value for a variable, in the variable's own unit."""

from typing import Any

import numpy as np

from packedbed.errors import UsageError
from packedbed.regression.spec import Variable
from packedbed.tabular.quantities import Quantity, read_quantity


def quantity_of(variable: Variable, given: Any) -> Quantity:
    """The value in the variable's unit. An error says what the variable is."""
    try:
        return read_quantity(given, variable.name, variable.unit)
    except UsageError as error:
        meaning = variable.description and f" {variable.name} is the {variable.description}."
        raise UsageError(f"{error}.{meaning}") from None


def magnitude(variable: Variable, given: Any) -> tuple[np.ndarray, bool]:
    """The value in the variable's unit, and whether any of it came without a unit.

    >>> depth = Variable("h", "in", "bed depth")
    >>> magnitude(depth, ["1/2 ft", 3])[0].round(9)
    array([6., 3.])
    """
    quantity = quantity_of(variable, given)
    return np.asarray(quantity.value), quantity.bare
