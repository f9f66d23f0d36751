"""Precision from the data: discs forward, slopes backward, and the plans that follow."""
