"""A module for each kind of flag: what it means, when it is needed (`flag`), how it merges (`moves`)."""
