"""Numbers that draw on several models."""
