"""What files and objects share: tables of cells, and the rules that find a matrix or edges in them."""
