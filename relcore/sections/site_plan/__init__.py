"""The Sections of the site plan."""
