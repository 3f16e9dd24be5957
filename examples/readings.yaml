# The paper's other readings, each under a name of its own, on a tenth of the instances.
extends: compare
scale: fast
subset: {first: 1, spread: 25}
algorithms: [ig_rs, ig_all, vbih, gvns, vbih_ifrb5, ig_iis, viia, viia_on_accept, viia_single_pass, ig_iis_shuffled]
algorithm:
  viia_on_accept: {base: viia, parameters: {raise_d: on_accept}}
  viia_single_pass: {base: viia, parameters: {single_pass: true}}
  ig_iis_shuffled: {base: ig_iis, parameters: {search: shuffled}}
