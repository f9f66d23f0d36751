"""What can be asked of a curve. Each folder has one subject's finder, check and keys."""
