"""What a repair or an overhaul restores: a Weibull hazard at a virtual age."""
