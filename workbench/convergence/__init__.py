"""Empirical convergence speed: sequences of boxes, overestimation, fits and races."""
