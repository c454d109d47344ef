"""A report as a file. A format is one module here, and one line in `formats`."""
