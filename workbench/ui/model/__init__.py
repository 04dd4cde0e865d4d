"""The state of the app and the work that follows from it. Nothing here knows of widgets."""
