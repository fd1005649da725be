"""One proof made into another: in a sibling calculus, or of an instance."""
