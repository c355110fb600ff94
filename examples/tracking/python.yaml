# The policy of hill-climb.yaml, written in Python. It needs NumPy.
name: tracking-python
rig: surface-rig.yaml
procedure: tracking
settings:
  policy: { use: program, command: [python3, hill_climb.py], parameters: { strideSteps: 0.5 } }
  durationS: 4.285
  periodS: 0.1
  latencyS: 0.02
seed: 1
