"""A Study is source files, reading choices and settings. All results follow from those three."""
