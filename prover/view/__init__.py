"""A proof as data for any screen to draw: its goals, its tree, and the steps that each formula offers."""
