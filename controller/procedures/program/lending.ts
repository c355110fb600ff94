/** Lends one run of a campaign to a script, and takes it back however the script ends. */
import { Interrupted } from '../../../core/checkpoint.js';
import { BeamrigError, InputError } from '../../../core/errors.js';
import type { Bound } from '../../../drivers/roles/roles.js';
import { isRefusal, type Perform } from '../device-handle.js';
import type { Program, Run } from '../procedure.js';
import { RigHandle } from '../rig-handle.js';
import type { OwnCalls, ServedRig } from './calls.js';
import { requireUnchanged, startScript } from './script.js';
import { RigServer } from './server.js';

const POLL_MS = 100;

export interface Loan {
  readonly program: Program;
  /** Every role that the script may use. */
  readonly bound: readonly Bound[];
  readonly facts: ServedRig['facts'];
  readonly calls?: OwnCalls;
}

export async function lendRun(run: Run, { program, ...loan }: Loan): Promise<void> {
  await requireUnchanged(program.files);
  /** The first thing that spoils the run. It is thrown as it is, since the runner decides by its code on a repeat. */
  let fault: { readonly error: unknown } | undefined;
  let onFault!: () => void;
  const faulted = new Promise<void>((resolve) => (onFault = resolve));
  const fail = (error: unknown): void => {
    fault ??= { error };
    onFault();
  };
  const server = await RigServer.listen((args) => Promise.resolve(args).then(requireNoOptions).then(served));
  const served = (): ServedRig => servedRun(run, loan, fail);
  void server.ended.then(({ cause }) => cause === undefined || cause instanceof Interrupted || fail(cause));

  const variables = { BEAMRIG_ADDRESS: server.address, BEAMRIG_SECRET: server.secret };
  const script = await startScript(program, variables).catch(async (error: unknown) => {
    await server.end(error);
    throw error;
  });
  // A script may think for minutes, and a request to stop shows only at a step.
  const watch = setInterval(() => void run.apply([]).catch(fail), POLL_MS);
  const failure = await Promise.race([script.exited, faulted]);
  clearInterval(watch);
  const [{ opened }] = await Promise.all([server.end(fault?.error ?? new Interrupted()), script.stop()]);

  const name = `"${program.command.join(' ')}"`;
  if (failure && !(fault?.error instanceof BeamrigError)) throw failed(`${name} ${failure}.`, 'See what it printed.');
  if (fault) throw fault.error;
  if (!opened) throw failed(`${name} never joined the run.`, 'It must call beamrig.open_rig(), with no rig.');
}

function failed(problem: string, cure: string): BeamrigError {
  return new BeamrigError({ code: 'PROGRAM_FAILED', problem, cure });
}

function requireNoOptions(args: object): void {
  const [key] = Object.keys(args);
  if (key === undefined) return;
  const problem = `The script gave "${key}" when it joined the run, but the experiment decides that.`;
  throw new InputError({ code: 'BAD_SETTING', problem, cure: 'Leave it out.' });
}

function servedRun(
  run: Run,
  { bound, facts, calls = {} }: Omit<Loan, 'program'>,
  fail: (error: unknown) => void,
): ServedRig {
  let pending: Promise<unknown> | undefined;
  const perform: Perform = (action) => {
    const result = action();
    pending = result.catch((error: unknown) => isRefusal(error) || fail(error)).finally(() => (pending = undefined));
    return pending.then(() => result);
  };
  const silence = async (): Promise<void> => {
    for (const each of bound) if (each.role === 'transmitter') await run.silence(each as Bound<'transmitter'>);
  };
  return {
    handle: new RigHandle(run, bound, perform),
    facts,
    calls: Object.fromEntries(Object.entries(calls).map(([name, call]) => [name, (args) => perform(() => call(args))])),
    // A run that does not end is measured again, so nothing of it counts as saved before then.
    saved: () => Promise.resolve(false),
    makeSafe: () => perform(() => run.makeSafe()),
    async close() {
      const unfinished = pending;
      try {
        await silence();
      } finally {
        await unfinished;
      }
      if (unfinished) throw failed('The script left in the middle of a call.', 'See what it printed.');
      return {};
    },
  };
}
