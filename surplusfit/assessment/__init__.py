"""The main job: fit every model, choose a headline, check it, and compare it with the data-poor methods."""

from .result import Assessment as Assessment
from .run import assess as assess
