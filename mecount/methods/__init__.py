"""The counting methods. None imports another; `job` holds what they have in common."""

METHODS = ("auto", "euler", "subset", "shadow", "brute")
