"""Running a job in pieces: blocks, passes over moduli, and the checkpoint that keeps their results."""
