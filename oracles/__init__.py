"""Two slow, independent ways to the classes of a skeleton, for checking mecount.

`pysat_oracle` (with its formula, `andersson_cnf`) and `ortools_oracle` rest on different theorems.
They import nothing from mecount or from each other, so that one fault cannot reach two answers.
`narrow_cnf` is a second formula of the Andersson conditions, for a model counter to take to larger graphs.
"""
