"""Life distributions: how long a part lasts, from exact, censored and inspection data."""
