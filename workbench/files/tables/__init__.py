"""Users' tables, as they really save them: the formats, the columns and the numbers."""
