// Campaigns
export { runCampaign, type CampaignOptions } from './controller/campaigns/campaign.js';
export { dryRun, type DryRunOptions, type Forecast } from './controller/campaigns/dry-run/dry-run.js';
export { resumeCampaign, type ResumeOptions } from './controller/campaigns/resume.js';
export { mergeLogs, type Merged, type MergeOptions } from './controller/campaigns/cluster/merge.js';
export { submit, type SubmitOptions, type Submitted } from './controller/campaigns/cluster/submit.js';
export { initProject, type InitOptions } from './controller/campaigns/starter.js';
export type { Progress, Shard } from './db/records.js';

// Rigs
export { openRig, type OpenRig, type OpenRigOptions } from './controller/open-rig/open-rig.js';
export type { RigHandle } from './controller/procedures/rig-handle.js';
export type {
  CaptureOptions,
  DeviceHandle,
  DeviceSetting,
  SteerTarget,
  TransmitOptions,
} from './controller/procedures/device-handle.js';
export { calibrate, type Calibrated, type CalibrateOptions } from './controller/campaigns/calibrate/calibrate.js';
export { checkRig, type DeviceReport, type RigReport } from './controller/open-rig/check.js';
export { serveBridge, type Bridge, type BridgeOptions } from './controller/open-rig/bridge.js';
export { serveTwin, type ServedTwin, type TwinOptions } from './controller/rig/served-twin.js';

// Estimators, on arrays and on files
export {
  estimateFile,
  type EstimateFileOptions,
  type FileOutcome,
} from './controller/analysis/recordings/estimate-file.js';
export { estimate, predict } from './estimators/by-name.js';
export { readArrays, type ArrayFile, type StoredArray } from './formats/read.js';

// The log
export { Log, type CampaignFilter, type CampaignReference } from './db/log.js';
export type {
  Campaign,
  CampaignListing,
  CampaignSummary,
  Capture as LoggedCapture,
  Run as LoggedRun,
  SummaryRow,
} from './db/results.js';
export type { Json, JsonObject } from './core/json.js';
export type { SqlValue } from './db/query.js';
export { verifyLog, type Verification } from './db/verify.js';
export { annotate, controlCampaign, type AnnotationChanges } from './db/annotations.js';
export { streamQuery, type QueryBatch, type QueryLimits } from './db/query-stream.js';

// Data in and out, and new estimates from old captures
export {
  importFiles,
  type ImportedCampaign,
  type ImportOptions,
} from './controller/analysis/importing/import-files.js';
export { exportCampaign, type Exported, type ExportOptions } from './controller/analysis/export.js';
export { reestimate, type Reestimated, type ReestimateOptions } from './controller/analysis/reestimating/reestimate.js';

// Figures and the dashboard
export { chartOf } from './dashboard/charts/plot.js';
export type { ChartOptions } from './dashboard/charts/chart.js';
export { renderFigure, type FigureFormat } from './dashboard/figure-files.js';
export type { Figure } from './dashboard/figures/figure.js';
export { serveDashboard, type Dashboard, type DashboardOptions } from './dashboard/server.js';

// Arrays, errors, and parts of your own
export * from './controller/rig/toolkit.js';
