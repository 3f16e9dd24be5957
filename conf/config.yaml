# Later entries win. Each file of algorithm/ describes the algorithm of its name, and lies under all of them.
# A user's YAML file, and then the command line, are laid over all of them.
defaults:
  - schema # experiments/settings.py: every key, its type and its default
  - instances: default
  - study: null
  - scale: paper
  - launcher: local
