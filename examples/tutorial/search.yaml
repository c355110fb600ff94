# Lets the surface find the far horn by itself, from the analyser's readings alone.
rig: rig.yaml
procedure: surface-search
settings: { method: greedy-element }
sweep:
  settings.measurements: [64, 128, 257]
metrics: [gainDb]
