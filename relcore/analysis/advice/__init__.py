"""From records to advice. `assessment` does all that needs no costs, and `pricing` the little that does."""
