# QAM at 5 MBd between two free-running radios, whose carriers are 56 kHz apart.
# A symbol has two samples, so its SNR is 3 dB above scene.snrDb: here 10, 16, 20 and 22 dB.
name: data-link
rig: rigs/two-radios.yaml
procedure: data-link
settings: { frames: 2 }
sweep:
  settings.modulation: [qpsk, 16-qam, 64-qam]
  scene.snrDb: [6.99, 12.99, 16.99, 18.99]
trials: 20
seed: 1
