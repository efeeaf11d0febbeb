import os

from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")

# A path that the caller set would lead the tests' own subprocesses to some other copy of the code.
os.environ.pop("PYTHONPATH", None)
# They keep bytecode, as a user's do: it is quicker, and one more thing that could go stale.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
