"""The input of a reconstruction, and the types of the public arguments."""
