procedure: record
settings: { samples: 127, captures: 2, transmit: true }
trials: 2
