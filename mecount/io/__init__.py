"""Input and output: graphs and knowledge from files and from objects, and classes as text."""
