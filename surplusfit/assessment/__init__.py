"""The main job: fit every model, choose a base case, check it, and compare it with the data-poor methods."""
