"""The counting methods. None imports another; `job` holds what they have in common."""
