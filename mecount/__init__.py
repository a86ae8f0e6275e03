"""Count the Markov equivalence classes that have a given skeleton, exactly."""
