"""What is stored, and its verification."""
