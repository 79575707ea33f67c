"""The observation-error model and its kernels."""
