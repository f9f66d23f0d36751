"""Small canonical and plane models."""
