"""From a table whose roles are known to records."""
