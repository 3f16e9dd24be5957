"""A results folder: writing it safely, and all that reads it."""
