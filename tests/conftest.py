import gc
import os
import tempfile

from hypothesis import HealthCheck, settings

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # The test processes already fill the cores.
gc.set_threshold(50_000)  # The caches hold millions of objects, which each collection would walk.

# No test may touch the user's own studies. The folder goes when the process ends.
DATA_FOLDER = tempfile.TemporaryDirectory()
os.environ["RELCORE_DATA_DIR"] = DATA_FOLDER.name

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=25, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
