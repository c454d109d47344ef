"""Coverage and false alarms, by simulation from known truths. Start with `python -m calibration`."""
