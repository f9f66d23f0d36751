"""Precision from the data: balls forward, slopes backward, and the plans that follow."""
