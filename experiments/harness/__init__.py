"""What the experiments share: running a solver under limits, and writing a report."""
