"""Whether failures are speeding up, with no model fitted."""
