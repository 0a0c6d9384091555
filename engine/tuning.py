"""Constants that change speed or quality, but no rule of the model."""
