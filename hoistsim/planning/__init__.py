"""From a line to the solver's numbers and back. Only this package imports `solver`."""
