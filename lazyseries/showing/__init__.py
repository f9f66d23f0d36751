"""Tables, pictures and measurements of a graph."""
