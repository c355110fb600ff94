# The best beam's power with no errors, with errors, and with errors and their calibration. First run:
#   beamrig calibrate examples/calibration/rig.yaml     (or with --method power)
# The source now stands at -30°, away from where it stood for the calibration.
name: beam-gain
rig: rig.yaml
procedure: beam-sweep
scene: { paths: [{ angleDeg: -30 }] }
sweep:
  - { devices.array.calibration: null, devices.array.twin.phaseErrorDeg: 0, devices.array.twin.gainErrorDb: 0 }
  - { devices.array.calibration: null }
  - { devices.array.calibration: array.calibration.yaml }
metrics: [bestPowerDbfs]
