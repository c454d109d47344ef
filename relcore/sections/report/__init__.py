"""A study's Sections, arranged as a report."""
