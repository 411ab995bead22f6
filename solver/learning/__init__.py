"""Branch and bound with conflict learning, compiled with numba. docs/methods.md explains it."""
