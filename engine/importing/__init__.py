"""Files become datasets and scenarios. The only place that meets messy input."""
