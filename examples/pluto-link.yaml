# 16-QAM from one ADALM-Pluto to another.
name: pluto-link
rig: rigs/two-plutos.yaml
procedure: data-link
settings: { modulation: 16-qam, frames: 2 }
trials: 3
seed: 1
