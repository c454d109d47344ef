"""Where the money, the time and the failures go."""
