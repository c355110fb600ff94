// Campaigns
export { runCampaign, type CampaignOptions, type ExecutionOptions } from './controller/campaigns/campaign.js';
export { dryRun, type DryRunOptions, type Forecast } from './controller/campaigns/dry-run/dry-run.js';
export { resumeCampaign, type ResumeOptions } from './controller/campaigns/resume.js';
export { mergeLogs, type Merged, type MergeOptions } from './controller/campaigns/cluster/merge.js';
export { submit, type Submission, type SubmitOptions, type Submitted } from './controller/campaigns/cluster/submit.js';
export { initProject, type InitOptions } from './controller/campaigns/starter.js';
export type {
  Annotations,
  CampaignRequest,
  CampaignSource,
  CampaignStatus,
  CaptureRecord,
  MetricDescription,
  Progress,
  RunId,
  RunStatus,
  Shard,
} from './db/records.js';

// Rigs
export { openRig, type OpenRig, type OpenRigOptions } from './controller/open-rig/open-rig.js';
export type { RigHandle } from './controller/procedures/rig-handle.js';
export type {
  CancelOptions,
  CaptureOptions,
  DeviceHandle,
  DeviceSetting,
  Level,
  LevelOptions,
  SteerTarget,
  TransmitOptions,
} from './controller/procedures/device-handle.js';
export {
  fitTwin,
  type FitOptions,
  type FitPrediction,
  type FitProgress,
  type FitResult,
} from './controller/analysis/fitting/fit.js';
export type { FitScores } from './controller/analysis/fitting/scores.js';
export { calibrate, type Calibrated, type CalibrateOptions } from './controller/campaigns/calibrate/calibrate.js';
export {
  checkRig,
  type DeviceReport,
  type Findings as DeviceFindings,
  type RigReport,
} from './controller/open-rig/check.js';
export { serveBridge, type Bridge, type BridgeOptions } from './controller/open-rig/bridge.js';
export { serveTwin, type ServedTwin, type TwinOptions } from './controller/rig/served-twin.js';

// Estimators, on arrays and on files
export {
  estimateFile,
  type EstimateFileOptions,
  type FileOutcome,
} from './controller/analysis/recordings/estimate-file.js';
export { estimate, predict } from './estimators/by-name.js';
export { readArrays } from './formats/read.js';
export type { ArrayFile, StoredArray, Table } from './formats/array-file.js';

// The log
export { Log, type CampaignFilter, type CampaignReference, type LogOptions, type SqlRow } from './db/log.js';
export type {
  Campaign,
  CampaignFacts as CampaignOverview,
  CampaignListing,
  CampaignSummary,
  Capture as LoggedCapture,
  Failure as FailureCount,
  Note,
  Run as LoggedRun,
  SummaryRow,
  WarningCount,
} from './db/results.js';
export type { Json, JsonObject } from './core/json.js';
export type { QueryRows, SqlValue } from './db/query.js';
export { verifyLog, type Verification } from './db/verify.js';
export { annotate, controlCampaign, type AnnotationChanges } from './db/annotations.js';
export { streamQuery, type QueryBatch, type QueryCell, type QueryLimits } from './db/query-stream.js';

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
export type {
  Axis,
  Captioned as FigureText,
  Datum as DataPoint,
  Figure,
  GridAxis,
  GridFigure,
  GridMarks,
  LineFigure,
  Series,
} from './dashboard/figures/figure.js';
export { serveDashboard, type Dashboard, type DashboardOptions } from './dashboard/server.js';

// Arrays, errors, and parts of your own
export * from './controller/rig/toolkit.js';

// The other types that those signatures use. `npm run contract` names any that is missing.
export type { Direction, Geometry, Vector3 } from './core/antennas/geometry.js';
export type { Frame as CoordinateFrame, Pose } from './core/antennas/pose.js';
export type { ComplexCube } from './core/arrays.js';
export type { ErrorDetails, KeyPath } from './core/errors.js';
export type { HermitianEigen } from './core/linalg/hermitian-eigen.js';
export type { Overrides } from './core/overrides.js';
export type { RawSamples, SampleType } from './core/samples.js';
export type { OfdmFormat } from './core/signal/ofdm.js';
export type { RandomKey } from './core/signal/random.js';
export type { Statistic } from './core/statistics.js';

export type { AngleResult, FoundDirection } from './estimators/angles/find-angles.js';
export type { Spectrum, SpectrumMap } from './estimators/angles/search/search.js';
export type { ArrayOf, AxisLengths, InputsOf, Lengths as ShapeOfAxes } from './estimators/estimator.js';
export type { InputSpec, InputSpecs } from './estimators/inputs.js';
export type { IssacResult } from './estimators/issac/issac.js';
export type {
  ArrayResponseResult,
  BestBeamResult,
  ContaminationPrediction,
  EstimatorResults,
  HolographicResult,
  IssacPrediction,
  IssacToneResult,
  ManifoldResult,
  PilotResult,
  PredictionResults,
  QamResult,
  RulerPrediction,
  WidebandChannelResult,
} from './estimators/results.js';
export type { Deviation as StandardDeviation, DirectDeviations, RisDeviations } from './estimators/ris/bound.js';
export type { CascadedLsResult } from './estimators/ris/cascaded-ls.js';
export type { Configuration as RisConfiguration } from './estimators/ris/configuration.js';
export type { DirectPath, Path as EstimatedPath, RisPath } from './estimators/ris/paths.js';
export type { UserReport as RisChannel, ZcSageResult } from './estimators/ris/zc-sage.js';
export type { CovarianceResult } from './estimators/wideband/covariance.js';

export type { FormatSettings } from './formats/format-settings.js';

export type { ContactEvent } from './drivers/contact.js';
export type { Protocol as DialogueProtocol, Request as DialogueRequest } from './drivers/dialogue/dialogue.js';
export type { Identity, SpecContext, Tuning } from './drivers/driver.js';
export type { ExpectedIdentity } from './drivers/identity.js';
export type {
  Endpoint,
  Line as DeviceConnection,
  Link,
  Listener as LinkListener,
  OpenLink,
  Outage,
  Receive,
} from './drivers/links/link.js';
export type { Verdict as ConformanceResult } from './drivers/native/conformance.js';
export type { Antennas } from './drivers/roles/antennas.js';
export type {
  BeamformerRole,
  BeamformerSpec,
  BeamformerState,
  ShifterCodes,
  StateTable,
  TableTiming,
} from './drivers/roles/beamformer.js';
export type { PhaseStates } from './drivers/roles/code-table.js';
export type { MeterRole, MeterSpec, MeterState, MeterSweep } from './drivers/roles/meter.js';
export type {
  LinearSpec,
  Position,
  PositionerRole,
  PositionerSpec,
  PositionerState,
} from './drivers/roles/positioner.js';
export type {
  CaptureRequest,
  ReceiverRole,
  ReceiverSpec,
  ReceiverState,
  SweepRequest,
} from './drivers/roles/receiver.js';
export type { Abilities as RoleMethods, RigState, RoleName, Survey as SurveyedPoses } from './drivers/roles/roles.js';
export type { Stateful } from './drivers/roles/rules.js';
export type {
  AngularSpread,
  ClockTruth,
  LinkStatistics,
  Path as PropagationPath,
  SceneTruth,
  SurfaceTruth,
  TruthQuery,
  TruthSource,
} from './drivers/roles/scene.js';
export type {
  HeldPattern,
  Pattern,
  Reflection,
  ReflectionTable,
  RunningTable,
  SurfaceSpec,
  SurfaceState,
} from './drivers/roles/surface.js';
export type { TransmitterRole, TransmitterSpec, TransmitterState } from './drivers/roles/transmitter.js';

export type { Emulator, EmulatorTraits } from './twin/devices/emulator.js';
export type {
  Route as PropagationRoute,
  SceneContext,
  SceneDevice,
  SceneFiles,
  SceneNode,
  Movement,
  Trajectory,
} from './twin/scene/scene.js';
export type { ServedLink } from './twin/serve/serve.js';
export type { SimulatedReading } from './twin/world.js';

export type { ChunkOptions as ExportContents, ExportFormat } from './db/export/export.js';
export type { Domain as MetricDomain, Interval as ConfidenceInterval } from './db/intervals.js';
export type { Gaps as ShardGaps } from './db/merging/merge-shards.js';

export type { ArrayFormat } from './controller/analysis/reestimating/inputs.js';
export type { CalibrationChoices } from './controller/campaigns/calibrate/experiment.js';
export type { PlanOptions } from './controller/campaigns/planning/plan.js';
export type { EstimatorCall, Evidence as MetricInput, Fields } from './controller/metrics/metric.js';
export type { SessionOptions } from './controller/open-rig/session.js';
export type { Source as CalibrationSource } from './controller/procedures/calibrate/setup.js';
export type { EstimatorEntry } from './controller/procedures/estimator-entry.js';
export type {
  IqRecording,
  MoveInProgress,
  OracleDataset,
  Outline,
  PreparedPoint,
  Recording,
  RoleFinder,
  Theory,
  Program,
} from './controller/procedures/procedure.js';
export type { Calibration, ChainErrors, Hardware as CalibratedHardware } from './controller/rig/calibration/file.js';
