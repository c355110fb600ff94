# Turns a surface past an analyser, under three patterns. The gate keeps the surface's echo and drops the wall's.
# A beam at 30° points at the receiver when the table stands at −30°.
#   beamrig plot 1 --kind polar --out cut.svg
name: pattern-cut
rig: rigs/ris-chamber.yaml
procedure: pattern-cut
settings:
  patterns:
    mirror: { all: 1 }
    steer-30: { beam: { azimuthDeg: 30 } }
    steer-back-45: { beam: { azimuthDeg: -45 } }
  gateS: [8e-9, 17e-9]
sweep:
  settings.azimuthDeg: [-75, -72, -69, -66, -63, -60, -57, -54, -51, -48, -45, -42, -39, -36, -33, -30, -27, -24, -21, -18, -15, -12, -9, -6, -3, 0, 3, 6, 9, 12, 15, 18, 21, 24, 27, 30, 33, 36, 39, 42, 45, 48, 51, 54, 57, 60, 63, 66, 69, 72, 75]
metrics: [s21Db, s21PhaseDeg]
