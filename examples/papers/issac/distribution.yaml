# Fig. 5: the distribution of the receive SNR over channels.
rig: ../../rigs/ideal-64-fast.yaml
procedure: issac
settings:
  steerBy: { use: issac, sources: 4 }
  heldOutBeams: 0
trials: 1000
metrics: [{ use: snrDb, statistics: [powerMean, p10, median, p90] }, nrmse, snrLossDb, snrGap]
keep: metrics
