import type { Forecast } from '../controller/campaigns/dry-run/dry-run.js';
import { formatDuration } from '../core/durations.js';
import { formatBytes } from '../formats/limits.js';
import { formatNumber, printable } from './output.js';

const formatTime = (seconds: number): string =>
  seconds < 10 ? `${formatNumber(Number(seconds.toPrecision(2)))} s` : formatDuration(seconds);

export function formatForecast(forecast: Forecast): string {
  const { name, runs, runsTried, durationS, durations, twinDurationS, captures, captureBytes, bytes } = forecast;
  const parts = [
    ['settling', durations.settlingS],
    ['capturing', durations.capturingS],
    ['moving', durations.movingS],
    ['serial lines', durations.transferS],
    ['estimating', durations.estimatingS],
  ] as const;
  const shares = parts.filter(([, seconds]) => seconds > 0).map(([what, seconds]) => `${what} ${formatTime(seconds)}`);
  return [
    `Dry run of ${printable(name)}: ${runsTried} of ${runs} runs tried on the twin. No link was opened, and nothing logged.`,
    '',
    `On a bench   ${formatTime(durationS)} (${shares.join(', ')}), plus the links' latency`,
    `On the twin  ${formatTime(twinDurationS)}`,
    `Captures     ${captures}, with ${captureBytes} bytes of samples`,
    `In the log   about ${formatBytes(bytes)}`,
  ].join('\n');
}
