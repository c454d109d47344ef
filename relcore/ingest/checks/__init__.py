"""Signs that a reading is wrong."""
