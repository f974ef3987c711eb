"""The expression tree, the grammars that build it and the notations that print it."""
