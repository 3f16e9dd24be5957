# nifsp run my_ablation.yaml
# Add tuned=DIR, and every variant takes VIIA's tuned values but for those that it sets.
extends: compare
scale: quick
algorithms: [viia, from_neh, fixed_d, fixed_b, no_partial_search, no_ris]
control: viia
algorithm:
  from_neh: {variant_of: viia, base: ig_iis}
  fixed_d: {variant_of: viia, parameters: {vary_d: false}}
  fixed_b: {variant_of: viia, parameters: {vary_b: false}}
  no_partial_search: {variant_of: viia, parameters: {partial_search: false}}
  no_ris: {variant_of: viia, parameters: {search: shuffled}}
