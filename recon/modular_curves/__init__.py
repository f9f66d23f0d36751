"""Modular curves before they have equations: their groups, names and forms."""
