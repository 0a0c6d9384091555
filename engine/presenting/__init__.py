"""Results as JSON and tables."""
