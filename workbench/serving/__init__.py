"""Serving the app with Voilà, and the lessons with JupyterLab."""

import sys

# Jupyter's schema checker imports this if it can. That takes 1.5 s, for a format it never meets.
sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
