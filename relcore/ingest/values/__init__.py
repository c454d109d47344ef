"""What a cell or a header says: numbers, dates, units and labels."""
