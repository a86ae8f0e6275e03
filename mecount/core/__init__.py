"""What is asked, what a method offers, and the modular arithmetic that the methods share."""
