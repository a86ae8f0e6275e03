"""One Markov equivalence class: finding it from a graph, and listing, counting and drawing its DAGs."""
