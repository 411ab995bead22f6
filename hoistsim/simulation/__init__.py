"""The replay: an independent witness that imports nothing from planning or the solver."""
