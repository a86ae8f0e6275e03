"""One module for each format. `detection.FORMATS` registers them."""
