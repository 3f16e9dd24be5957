# Later entries win. A user's YAML file, and then the command line, are laid over all of them.
defaults:
  - schema # experiments/planning/settings.py: every key, its type and its default
  - algorithm: [ig_rs, ig_all, vbih, gvns, vbih_ifrb5, ig_iis, viia]
  - instances: default
  - study: null
  - scale: paper
  - launcher: local
