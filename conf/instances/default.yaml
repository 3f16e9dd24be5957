# @package _global_
# Ruiz's originals where they are installed, else the stand-ins. A study keeps the set it began with.
instances: default
