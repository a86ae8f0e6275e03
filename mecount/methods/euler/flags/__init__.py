"""The kinds of flag, one in each module.

A *flag* is one more axis of a table. It belongs to a vertex in the scope, and records what that vertex's
eliminated neighbours did, as far as later steps need to know. Each module has two functions. `flag` plans: it
says which values a step's output must keep. `moves` runs within the kernels: for one pattern, it lists the
*moves*, each of which takes a value from both factors of the step to a value of the output.
"""
