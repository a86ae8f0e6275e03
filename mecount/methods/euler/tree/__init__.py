"""Finding a cheap tree of contractions."""
