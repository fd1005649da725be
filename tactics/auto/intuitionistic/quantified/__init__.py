"""First-order intuitionistic logic: instances are guessed, and a ground search turns them into a proof."""
