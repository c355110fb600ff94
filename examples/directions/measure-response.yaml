# Measures the panel's response. use-response.yaml shows how to save and use it.
rig: turntable-rig.yaml
procedure: measure-response
settings: { rangeDeg: [-60, 60], elevationRangeDeg: [-40, 40], stepDeg: 5 }
