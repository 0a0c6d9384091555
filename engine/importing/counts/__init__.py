"""Tables of boardings, alightings and loads by train and stop."""
