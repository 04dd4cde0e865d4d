"""Serving the app with Voilà, and the lessons with JupyterLab."""
