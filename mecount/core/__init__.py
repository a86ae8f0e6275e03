"""What the methods share: questions, jobs and their costs, and modular arithmetic."""
