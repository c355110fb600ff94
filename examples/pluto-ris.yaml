# Steers an Open Source RIS with one ADALM-Pluto, whose captures have no timestamps.
name: pluto-ris
rig: rigs/pluto-ris.yaml
procedure: ris-steer
trials: 3
seed: 1
estimators: [zc-sage]
