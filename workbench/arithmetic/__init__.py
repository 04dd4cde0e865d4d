"""Interval arithmetic, expression graphs, their calculus, and the tapes that run them."""
