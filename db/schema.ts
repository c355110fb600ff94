/** "BRIG", in the header of every log. */
export const APPLICATION_ID = 0x42524947;

/** The log's public face. The `stored_` tables under them may change with any migration. */
export const VIEWS = [
  'campaigns',
  'runs',
  'captures',
  'estimates',
  'metrics',
  'events',
  'tags',
  'notes',
  'calibrations',
  'drift',
  'abandoned_captures',
] as const;

/**
 * Entry i takes a log from `user_version` i to i + 1. Never edit one that has been released: add another.
 * Use no recent SQL, since other programs' older SQLite must read the file. Long columns come last in a table,
 * so that reading the others never walks their pages.
 */
export const MIGRATIONS: readonly string[] = [
  `
  -- JSON that is long and recurs, stored once: device states, setups, experiments and rigs.
  CREATE TABLE stored_documents (
    id INTEGER PRIMARY KEY,
    sha256 BLOB NOT NULL UNIQUE,
    json TEXT NOT NULL
  );

  -- The counts are kept by each commit, so that a list of campaigns reads no runs.
  -- Its writer renews alive_at every few seconds. The recipe is what resuming plans it from.
  -- The request is another process's, which the writer looks for: 'pause' or 'stop'.
  -- One of several shards has its index and their number. A campaign merged from them has only the number.
  CREATE TABLE stored_campaigns (
    id INTEGER PRIMARY KEY,
    name TEXT NOT NULL,
    status TEXT NOT NULL,
    source TEXT NOT NULL,
    started_at TEXT NOT NULL,
    alive_at TEXT,
    ended_at TEXT,
    error TEXT,
    process TEXT,
    request TEXT,
    shard INTEGER,
    shards INTEGER,
    trials INTEGER NOT NULL,
    runs_total INTEGER NOT NULL,
    runs_done INTEGER NOT NULL DEFAULT 0,
    captures INTEGER NOT NULL DEFAULT 0,
    experiment_id INTEGER NOT NULL REFERENCES stored_documents,
    rig_id INTEGER NOT NULL REFERENCES stored_documents,
    devices_id INTEGER NOT NULL REFERENCES stored_documents,
    software_id INTEGER NOT NULL REFERENCES stored_documents,
    metrics_id INTEGER NOT NULL REFERENCES stored_documents,
    recipe_id INTEGER REFERENCES stored_documents
  );

  CREATE TABLE stored_points (
    campaign_id INTEGER NOT NULL REFERENCES stored_campaigns,
    point INTEGER NOT NULL,
    setup_id INTEGER NOT NULL REFERENCES stored_documents,
    params TEXT NOT NULL,
    PRIMARY KEY (campaign_id, point)
  ) WITHOUT ROWID;

  -- One row an attempt. Of the attempts at one point and trial, only one is the latest.
  CREATE TABLE stored_runs (
    id INTEGER PRIMARY KEY,
    campaign_id INTEGER NOT NULL REFERENCES stored_campaigns,
    point INTEGER NOT NULL,
    trial INTEGER NOT NULL,
    latest INTEGER NOT NULL DEFAULT 1,
    status TEXT NOT NULL,
    started_at TEXT NOT NULL,
    ended_at TEXT,
    captures INTEGER,
    digest TEXT,
    error TEXT,
    truth TEXT
  );
  CREATE UNIQUE INDEX latest_runs ON stored_runs (campaign_id, point, trial) WHERE latest = 1;

  CREATE TABLE stored_captures (
    id INTEGER PRIMARY KEY,
    run_id INTEGER NOT NULL REFERENCES stored_runs,
    seq INTEGER NOT NULL,
    device TEXT NOT NULL,
    tag TEXT NOT NULL,
    time REAL,
    state_id INTEGER NOT NULL REFERENCES stored_documents,
    dtype TEXT NOT NULL,
    shape TEXT NOT NULL,
    scale REAL,
    unit TEXT NOT NULL,
    sha256 TEXT NOT NULL,
    checksum INTEGER NOT NULL,
    data BLOB NOT NULL,
    UNIQUE (run_id, seq)
  );

  CREATE TABLE stored_estimates (
    id INTEGER PRIMARY KEY,
    run_id INTEGER NOT NULL REFERENCES stored_runs,
    estimator TEXT NOT NULL,
    error TEXT,
    result TEXT
  );
  CREATE INDEX estimates_by_run ON stored_estimates (run_id);
  CREATE INDEX failed_estimates ON stored_estimates (run_id) WHERE error IS NOT NULL;

  CREATE TABLE stored_metrics (
    run_id INTEGER NOT NULL REFERENCES stored_runs,
    seq INTEGER NOT NULL,
    estimator TEXT NOT NULL,
    name TEXT NOT NULL,
    value REAL,
    weight REAL,
    error TEXT,
    PRIMARY KEY (run_id, seq)
  ) WITHOUT ROWID;

  CREATE TABLE stored_events (
    id INTEGER PRIMARY KEY,
    campaign_id INTEGER NOT NULL REFERENCES stored_campaigns,
    run_id INTEGER REFERENCES stored_runs,
    logged_at TEXT NOT NULL,
    level TEXT NOT NULL,
    code TEXT NOT NULL,
    message TEXT NOT NULL
  );
  CREATE INDEX events_by_campaign ON stored_events (campaign_id);

  CREATE TABLE stored_tags (
    campaign_id INTEGER NOT NULL REFERENCES stored_campaigns,
    tag TEXT NOT NULL,
    PRIMARY KEY (campaign_id, tag)
  ) WITHOUT ROWID;

  CREATE TABLE stored_notes (
    id INTEGER PRIMARY KEY,
    campaign_id INTEGER NOT NULL REFERENCES stored_campaigns,
    written_at TEXT NOT NULL,
    text TEXT NOT NULL
  );
  CREATE INDEX notes_by_campaign ON stored_notes (campaign_id);

  -- The calibration that was made from a campaign, or one that it used.
  CREATE TABLE stored_calibrations (
    id INTEGER PRIMARY KEY,
    campaign_id INTEGER NOT NULL REFERENCES stored_campaigns,
    made INTEGER NOT NULL,
    device TEXT NOT NULL,
    path TEXT NOT NULL,
    model TEXT,
    serial TEXT,
    boot_id TEXT,
    carrier_hz REAL NOT NULL,
    measured_at TEXT NOT NULL,
    calibration TEXT NOT NULL
  );

  -- A reference state, as measured after a run.
  CREATE TABLE stored_references (
    campaign_id INTEGER NOT NULL REFERENCES stored_campaigns,
    ordinal INTEGER NOT NULL,
    run_id INTEGER NOT NULL REFERENCES stored_runs,
    drift_deg REAL NOT NULL,
    exceeded INTEGER NOT NULL,
    phases_deg TEXT NOT NULL,
    baseline_deg TEXT NOT NULL,
    PRIMARY KEY (campaign_id, ordinal)
  ) WITHOUT ROWID;

  CREATE VIEW campaigns AS
  SELECT c.id, name,
    CASE WHEN ended_at IS NULL AND julianday(alive_at) < julianday('now', '-30 seconds')
      THEN 'interrupted' ELSE status END AS status,
    source, started_at, ended_at, error, process, shard, shards, trials, runs_total, runs_done, captures,
    (SELECT json FROM stored_documents WHERE id = experiment_id) AS experiment,
    (SELECT json FROM stored_documents WHERE id = rig_id) AS rig,
    (SELECT json FROM stored_documents WHERE id = devices_id) AS devices,
    (SELECT json FROM stored_documents WHERE id = software_id) AS software,
    (SELECT json FROM stored_documents WHERE id = metrics_id) AS metrics
  FROM stored_campaigns c;

  CREATE VIEW runs AS
  SELECT id, campaign_id, point, trial, params,
    CASE WHEN ended_at IS NULL THEN (SELECT status FROM campaigns c WHERE c.id = campaign_id) ELSE status END AS status,
    started_at, ended_at, captures, digest, error, truth
  FROM stored_runs JOIN stored_points USING (campaign_id, point)
  WHERE latest = 1;

  CREATE VIEW captures AS
  SELECT c.id, campaign_id, run_id, seq, device, tag, time,
    (SELECT json FROM stored_documents WHERE id = state_id) AS state,
    dtype, shape, scale, unit, sha256, data
  FROM stored_captures c JOIN stored_runs r ON r.id = run_id
  WHERE latest = 1;

  CREATE VIEW abandoned_captures AS
  SELECT c.id, campaign_id, run_id, point, trial, status, error, seq, device, tag, time,
    (SELECT json FROM stored_documents WHERE id = state_id) AS state,
    dtype, shape, scale, unit, sha256, data
  FROM stored_captures c JOIN stored_runs r ON r.id = run_id
  WHERE latest = 0;

  CREATE VIEW estimates AS
  SELECT campaign_id, run_id, estimator, result, e.error
  FROM stored_estimates e JOIN stored_runs r ON r.id = run_id
  WHERE latest = 1;

  CREATE VIEW metrics AS
  SELECT campaign_id, run_id, point, trial, params, estimator, name, value, weight, m.error
  FROM stored_runs r JOIN stored_points USING (campaign_id, point) JOIN stored_metrics m ON r.id = run_id
  WHERE latest = 1;

  CREATE VIEW events AS
  SELECT id, campaign_id, run_id, logged_at, level, code, message FROM stored_events;

  CREATE VIEW calibrations AS
  SELECT campaign_id, CASE WHEN made THEN 'made' ELSE 'used' END AS relation, device, model, serial, boot_id,
    carrier_hz, measured_at, 86400 * (julianday(started_at) - julianday(measured_at)) AS age_s,
    (SELECT campaign_id FROM stored_calibrations m
      WHERE m.made AND m.measured_at = k.measured_at AND m.carrier_hz = k.carrier_hz) AS made_by,
    path, calibration
  FROM stored_calibrations k JOIN stored_campaigns c ON c.id = campaign_id;

  -- A run is flagged if the reference before it or the one after it was past the threshold.
  CREATE VIEW drift AS
  SELECT r.campaign_id, r.id AS run_id, point, trial, f.drift_deg, f.phases_deg, f.baseline_deg,
    max(
      coalesce((SELECT exceeded FROM stored_references
        WHERE campaign_id = r.campaign_id AND ordinal < point * trials + trial ORDER BY ordinal DESC LIMIT 1), 0),
      coalesce((SELECT exceeded FROM stored_references
        WHERE campaign_id = r.campaign_id AND ordinal >= point * trials + trial ORDER BY ordinal LIMIT 1), 0)
    ) AS flagged
  FROM stored_runs r JOIN stored_campaigns c ON c.id = r.campaign_id
  LEFT JOIN stored_references f ON f.campaign_id = r.campaign_id AND f.ordinal = point * trials + trial
  WHERE latest = 1 AND r.campaign_id IN (SELECT campaign_id FROM stored_references);

  CREATE VIEW tags AS SELECT campaign_id, tag FROM stored_tags;

  CREATE VIEW notes AS SELECT id, campaign_id, written_at, text FROM stored_notes;
  `,
];
