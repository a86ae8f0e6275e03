"""Running a count in independent pieces, which a checkpoint can store and a cluster can share."""
