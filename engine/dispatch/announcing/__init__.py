"""Announcements: who hears one and follows it, which few help most, and their words."""
