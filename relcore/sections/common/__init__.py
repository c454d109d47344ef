"""Words and views that the Sections of several pages share."""
