# A Python script chooses each pattern, and beamrig scores the one that it ends on. python3 must have NumPy.
#   beamrig plot 1 --metric gainDb --out gain.svg
name: bayesian-search
rig: ../rigs/ris-room.yaml
procedure: program
settings:
  command: [python3, bayesian_search.py]
  scoreSurface: true
sweep:
  settings.parameters.measurements: [16, 32, 64, 128]
trials: 3
