"""From a failure model and costs to a decision."""
