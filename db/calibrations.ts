/** The calibrations that campaigns made and used, and the reference against which their drift is measured. */
import type { Database } from 'better-sqlite3';
import { changeLog } from './annotations.js';
import { readLog } from './connection.js';
import type { CalibrationRecord } from './records.js';

/** For a caller that is inside a transaction. */
export function addCalibration(db: Database, campaign: number, made: boolean, record: CalibrationRecord): void {
  const { device, path, model, serial, bootId, carrierHz, measuredAt, json } = record;
  db.prepare(
    `INSERT INTO stored_calibrations (campaign_id, made, device, path, model, serial, boot_id, carrier_hz, measured_at,
     calibration) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`,
  ).run(campaign, Number(made), device, path, model, serial, bootId, carrierHz, measuredAt, json);
}

/** Adds to a finished campaign the calibration that was made from it. */
export function logCalibration(path: string, campaign: number, record: CalibrationRecord): void {
  changeLog(path, (db) => addCalibration(db, campaign, true, record));
}

/** The phases that a campaign's reference state had when it began, if any run has compared them yet. */
export function readBaseline(path: string, campaign: number): number[] | undefined {
  const sql = 'SELECT baseline_deg FROM stored_references WHERE campaign_id = ? ORDER BY ordinal LIMIT 1';
  const json = readLog(path, (db) => db.prepare<[number], string>(sql).pluck().get(campaign));
  return json === undefined ? undefined : (JSON.parse(json) as number[]);
}
