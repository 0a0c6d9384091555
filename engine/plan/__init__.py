"""Routes become a checked plan with its figures."""
