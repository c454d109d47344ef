"""Whether the failure rate changed at a date or an age."""
