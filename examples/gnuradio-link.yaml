# 16-QAM through a GNU Radio flowgraph.
name: gnuradio-link
rig: rigs/gnuradio.yaml
procedure: data-link
settings: { modulation: 16-qam, frames: 2 }
trials: 3
seed: 1
