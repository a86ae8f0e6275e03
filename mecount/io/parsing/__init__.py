"""What the readers share: bytes, text, tokens, cells and headers."""
