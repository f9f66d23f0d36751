"""Series that an input carries, as functions on the model."""
