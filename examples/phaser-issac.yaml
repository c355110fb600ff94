# Finds the source's tone, holds one subarray as the phase reference while the other sweeps, and gives the paths'
# angles and relative gains.
name: phaser-issac
rig: rigs/phaser.yaml
procedure: issac-tone
settings: { snapshots: 1024 }
trials: 10
metrics: [pathAngleErrorDeg, relativeGainErrorDb, relativePhaseErrorDeg, anglesFound, toneOffsetHz, toneErrorHz]
