"""Which table, which layout, and which column in which role."""
