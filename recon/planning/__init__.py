"""Plans and tables, read off the graphs."""
