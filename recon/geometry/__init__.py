"""What lies on a model: points, local expansions, functions and morphisms."""
