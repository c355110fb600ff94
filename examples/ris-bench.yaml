# Steers a one-bit surface on a bench that gives nothing that the paper assumes: see the rig.
name: ris-bench
rig: rigs/ris-bench.yaml
procedure: ris-steer
trials: 8
seed: 1
estimators: [zc-sage]
