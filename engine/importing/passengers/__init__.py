"""Passengers: `booked` reads them from a table, `modelled` has them modelled, and both give `plans`."""
