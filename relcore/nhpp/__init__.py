"""Non-homogeneous Poisson processes: their forms, fits, intervals and simulation."""
