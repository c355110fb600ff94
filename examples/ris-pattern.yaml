# The far-field pattern of three beams of a one-bit surface. Draw it with: beamrig plot 1 --out pattern.svg
# The swept angle is the table's, so a beam at +20° faces the receiver when the table is at −20°.
name: ris-pattern
rig: rigs/open-source-ris.yaml
procedure: pattern-cut
settings:
  patterns:
    left: { beam: { azimuthDeg: -30 } }
    ahead: { beam: { azimuthDeg: 0 } }
    right: { beam: { azimuthDeg: 20 } }
sweep:
  settings.azimuthDeg: [-60, -58, -56, -54, -52, -50, -48, -46, -44, -42, -40, -38, -36, -34, -32, -30, -28, -26, -24, -22, -20, -18, -16, -14, -12, -10, -8, -6, -4, -2, 0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30, 32, 34, 36, 38, 40, 42, 44, 46, 48, 50, 52, 54, 56, 58, 60]
seed: 1
metrics: [s21Db]
