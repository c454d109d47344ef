"""Parts, positions and replacements from the descriptions of orders, and classes from the names of assets."""
