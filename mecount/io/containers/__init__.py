"""Lists and dicts, whether they come from JSON, from printed Python or from the caller."""
