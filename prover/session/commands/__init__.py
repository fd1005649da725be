"""One function for each command. It returns the new workspace, or None if it changes nothing that undo could."""
