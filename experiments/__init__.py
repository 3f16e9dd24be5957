"""From a config to stored runs, and the command line."""
