# Scans the Phaser's beam across ±60° in steps of 2°, and reports the strongest. It needs only powers.
name: phaser-sweep
rig: rigs/phaser.yaml
procedure: beam-sweep
settings:
  codebook: { kind: steered, rangeDeg: [-60, 60], stepDeg: 2 }
  snapshots: 1024
trials: 3
