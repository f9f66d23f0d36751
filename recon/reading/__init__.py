"""From text, JSON and other systems' objects to values. No user text is ever evaluated.

A text takes one path, from `inputs.read_text`:

1. `text.transcripts` strips comments and prompts, and translates LaTeX and Mathematica.
2. `text.pasted` finds the forms, and asks `text.scripts` if there are statements.
3. `text.syntax` parses each into a sum over Q, in whatever names occur.
4. `forms.assembly` decides which name is q, and `algebra.fields` reads the rest as coefficients.
5. `forms.sparse_forms` settles the differential and the length, and makes the `Expansions`.

JSON and objects give their forms one by one, so `forms.shapes` takes the place of steps 1 and 2.
"""

from .loading import load, loads

__all__ = ["load", "loads"]
