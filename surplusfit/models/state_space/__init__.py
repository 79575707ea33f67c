"""The state-space model and its kernels."""

from .model import StateSpaceModel as StateSpaceModel
