"""From boxes and points to pixels."""
