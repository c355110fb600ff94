rig: rig.yaml
procedure: record
settings: { samples: 128 }
