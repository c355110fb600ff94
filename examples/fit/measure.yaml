# Readings for a fit: a surface under random patterns. The rig stands in for a bench, so give your own with --rig.
name: measure
rig: ../rigs/ris-flawed.yaml
procedure: pattern-cut
settings: { randomPatterns: 96 }
metrics: [s21Db]
