"""The studies on disk: one SQLite file, and the form that a workspace has in it."""
