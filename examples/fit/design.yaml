# Finds the best pattern on a twin, where readings cost nothing. Give the fitted rig with --rig.
name: design
rig: ../rigs/ris-nominal.yaml
procedure: surface-search
settings: { method: greedy-element, measurements: 2400 }
