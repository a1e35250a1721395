"""Classic simulated annealing: `plain` to read and change, `chain` compiled for speed."""
