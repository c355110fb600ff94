# The array's phase jumps by 25° at run 13. The reference finds it, and the affected runs are flagged:
#   beamrig query "SELECT trial, drift_deg, flagged FROM drift"
name: drift
rig: rig.yaml
procedure: beam-sweep
devices:
  array:
    calibration: null
    twin: { phaseJump: { atRun: 13, phaseDeg: 25 } }
reference: { everyRuns: 5, thresholdDeg: 5, azimuthDeg: 20 }
trials: 20
