"""The parts of the search: start tree, annealing, column generation, groups and the bound."""
