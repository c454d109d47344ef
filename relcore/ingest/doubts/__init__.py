"""Every guess has rivals. They are weighed on the data, and what the data cannot decide becomes a question."""
