"""The steps that write series on a finished model."""
