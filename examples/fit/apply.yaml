# Reads the bench under the beam that its nominal rig gives. `settings.patternFiles` adds designed ones.
name: apply
rig: ../rigs/ris-flawed.yaml
procedure: pattern-cut
settings:
  patterns:
    nominal: { beam: { azimuthDeg: 30.5, rangeM: 1.97 } }
metrics: [s21Db]
