# Lets a surface find the receiver, by flipping its columns and then its rows. It runs on any rig with a surface and a meter.
name: ris-search
rig: rigs/arduino-ris.yaml
procedure: surface-search
settings: { method: greedy-lines }
seed: 1
metrics: [gainDb, measurements]
