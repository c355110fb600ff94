# The surface's pattern, with a beam straight ahead and one at 20°, which faces the far horn with the table at −20°.
rig: rig.yaml
procedure: pattern-cut
settings:
  patterns:
    ahead: { beam: { azimuthDeg: 0 } }
    steered: { beam: { azimuthDeg: 20 } }
sweep:
  settings.azimuthDeg: { from: -40, to: 20, step: 2 }
metrics: [s21Db]
