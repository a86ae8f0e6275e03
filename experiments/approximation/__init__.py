"""The experiments on estimates: calibration, shares against exact ones, and speed."""
