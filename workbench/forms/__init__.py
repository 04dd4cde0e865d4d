"""Inclusion forms, one to a file, and policies that choose among them by box width."""
