"""Functions given as text: the formula parser and the standard test functions."""
