# nifsp run ablation.yaml tuned=results/published/rematch_race
# `make ablation`: which of VIIA's parts earn their keep in the no-idle shop? my_ablation.yaml is a quick version.
# Each variant lacks one part, and has VIIA's values otherwise. This rule was fixed before any run:
#
# - The instances and the budget are of the kind that VIIA was raced on. No variant is raced again.
# - A part earns its keep if the variant without it is behind VIIA, and harms if that variant is ahead. Both need
#   p < 0.05 in Wilcoxon's test over the instances, after Holm's correction for the five variants.
name: ablation
scale: equivalent
instances: ruiz_like
t: [20]
replicates: 2
stop_at_optimum: true
algorithms: [viia, from_neh, fixed_d, fixed_b, no_partial_search, no_ris]
control: viia
algorithm:
  from_neh: {variant_of: viia, base: ig_iis}
  fixed_d: {variant_of: viia, parameters: {vary_d: false}} # always d_max
  fixed_b: {variant_of: viia, parameters: {vary_b: false}} # always b_max
  no_partial_search: {variant_of: viia, parameters: {partial_search: false}}
  no_ris: {variant_of: viia, parameters: {search: shuffled}} # IG_RS's search in its place
