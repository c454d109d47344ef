"""Constant failure rates from scarce data, after Leoni and others (2021): HBM, MLE and LSE."""
