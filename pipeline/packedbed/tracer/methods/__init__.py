"""From a clean curve to Péclet numbers with intervals."""
