"""The parts of the narrow formula, which `oracles.narrow_cnf` puts together."""
