"""The one error that bad input raises."""


class InputError(ValueError):
    """Bad input. The message names the field, and the row where there is one."""
