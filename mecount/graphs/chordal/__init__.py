"""The ways to direct the undirected edges of an essential graph, which give the DAGs of its class.

Those edges form a chordal graph. A *moral* orientation of it has no cycle and no v-structure, and the DAGs of
the class are exactly the moral orientations, whatever its arcs (Andersson, Madigan and Perlman, 1997).
"""
