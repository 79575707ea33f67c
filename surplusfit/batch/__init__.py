"""Many stocks at once, on any ``concurrent.futures.Executor``."""

from .result import Batch as Batch
from .run import assess_many as assess_many
