"""The counting methods. None imports another; the queries reach them through `interface`."""

METHODS = ("auto", "euler", "subset", "shadow", "brute")
