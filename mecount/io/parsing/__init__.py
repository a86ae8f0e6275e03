"""What the readers share: bytes, text, tokens and XML."""
