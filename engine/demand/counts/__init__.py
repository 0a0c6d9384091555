"""Passengers from counts of boardings, alightings and loads by train and stop."""
