"""A whole shift: closing its steps, and what a dispatcher wants to know of them."""
