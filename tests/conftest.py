import os

from hypothesis import HealthCheck, settings

# Compiled code checks no index by itself.
os.environ.setdefault("NUMBA_BOUNDSCHECK", "1")
os.environ["MPLBACKEND"] = "agg"

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
    max_examples=int(os.environ.get("HOISTSIM_EXAMPLES", "100")),
)
settings.load_profile("seeded")
