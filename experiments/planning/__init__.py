"""From a study's YAML and the command line to the list of its runs."""
