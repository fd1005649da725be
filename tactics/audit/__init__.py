"""What can be shown of a calculus, or refuted, from its rule table alone."""
