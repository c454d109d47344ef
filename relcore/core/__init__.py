"""What every layer uses: errors, cautions, thresholds, formatting and solvers."""
