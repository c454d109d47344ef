"""The records of one class, part or asset, taken from the reading of a whole site."""
