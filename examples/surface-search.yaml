# Five ways to set a surface with only a power meter, each at several budgets.
#   beamrig plot 1 --x settings.measurements --out search.svg
name: surface-search
rig: rigs/ris-room.yaml
procedure: surface-search
sweep:
  settings.method: [far-field, focused, greedy-element, greedy-lines, sample-mean]
  settings.measurements: [16, 32, 64, 128, 256, 512]
trials: 3
