"""Beyond the count: list, sample and summarise the classes."""

# How many classes the size spectrum lists unless told otherwise: a few minutes' worth.
MAX_CLASSES = 100_000_000
