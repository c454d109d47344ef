"""Fleet, Repairs and Counts: checked once, then trusted."""
