"""What tables in files and in memory share: cells, headers, columns, matrices and tables of edges."""
