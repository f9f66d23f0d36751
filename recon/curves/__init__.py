"""The curves that users hold, and the functions that are short for them."""
