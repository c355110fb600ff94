import { resolve } from 'node:path';
import { messageOf } from '../../core/errors.js';
import { isLoopback } from '../../dashboard/guards.js';
import { serveBench } from '../../dashboard/server.js';
import type { AddressOptions } from '../address-options.js';
import type { LogOptions } from '../options.js';
import { printWarning } from '../output.js';
import type { ConsoleContext } from './commands.js';

/** An open page asks something every second, or more often. */
const ABSENT_AFTER_MS = 3000;

export interface BenchPage {
  readonly url: string;
  /** Starts the wait after which the rig is made safe, unless a page asks something first. */
  readonly expectVisit: () => void;
  readonly close: () => Promise<void>;
}

/** Serves the dashboard with its bench view, and makes the rig safe whenever the last page has gone. */
export async function serveBenchPage(
  { rig, watch }: ConsoleContext,
  options: AddressOptions & LogOptions,
): Promise<BenchPage> {
  const { port, host, db } = options;
  let absence: NodeJS.Timeout | undefined;
  const onAbsent = (): void => {
    const wasOn = watch.watching !== undefined || rig.devices.some(({ state }) => state.transmitter?.on);
    watch.makeSafe().then(
      () =>
        wasOn && printWarning({ code: 'NOBODY_CONNECTED', message: 'No page is open, so every source is now off.' }),
      (error: unknown) => printWarning({ code: 'NOT_SAFE', message: messageOf(error) }),
    );
  };
  const expectVisit = (): void => {
    clearTimeout(absence);
    absence = setTimeout(onAbsent, ABSENT_AFTER_MS).unref();
  };
  const token = process.env.BEAMRIG_TOKEN || undefined;
  const dashboard = await serveBench({ rig, watch, onVisit: expectVisit }, { db: resolve(db), port, host, token });
  if (!isLoopback(host)) {
    const message = 'Whoever has this address can drive the rig and read the log. The traffic is not encrypted.';
    printWarning({ code: 'ON_NETWORK', message });
  }
  const close = (): Promise<void> => dashboard.close().finally(() => clearTimeout(absence));
  return { url: dashboard.url, expectVisit, close };
}
