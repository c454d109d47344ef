"""Bytes to table, table to column roles, roles to records, with an account of every row."""
