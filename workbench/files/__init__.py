"""Reading and writing: scenario files, users' tables and exported results."""
