"""Locate one wrong coefficient in forms that are no curve's."""
