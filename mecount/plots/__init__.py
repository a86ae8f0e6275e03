"""Pictures of what the queries return. Needs the extra [plot]."""
