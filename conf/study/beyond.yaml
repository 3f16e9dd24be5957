# @package _global_
# The comparison with this project's own algorithm added. reuse=DIR takes the seven's runs from it.
defaults:
  - compare
  - _self_
name: beyond
algorithms: [ig_rs, ig_all, vbih, gvns, vbih_ifrb5, ig_iis, viia, auto]
