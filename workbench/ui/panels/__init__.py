"""One file a panel. Panels read the state and edit it, and never call each other."""
