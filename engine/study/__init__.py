"""Many cancellations: the risk ranking and the paper's experiments."""
