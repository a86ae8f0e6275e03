"""The search for the class that is nearest to a learner's output."""
