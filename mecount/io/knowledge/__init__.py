"""Background knowledge: what each source says, the arcs that it forces on a skeleton, and its conflicts."""
