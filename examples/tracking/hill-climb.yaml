# A plugin's policy beside a built-in one.
name: tracking-plugin
rig: surface-rig.yaml
plugins: hill-climb.mjs
procedure: tracking
settings: { durationS: 4.285, periodS: 0.1, latencyS: 0.02 }
sweep:
  settings.policy: [hill-climb, local]
seed: 1
