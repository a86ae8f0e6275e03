"""What each table holds, and the step that makes it."""
