import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { BeamrigError, codeOf } from '../../core/errors.js';
import type { StdioAddress } from './address.js';
import type { Channel, Listener } from './link.js';

/** How long a program gets to put its hardware to rest, once its input has ended. */
const EXIT_LIMIT_MS = 2000;
const KEPT_ERROR_CHARACTERS = 300;

export async function dialStdio({ command, cwd }: StdioAddress, { receive, lost }: Listener): Promise<Channel> {
  const [program, ...args] = command;
  // In a process group of its own it misses Ctrl-C, and so is still there to be told to switch off.
  const child = spawn(program, args, { cwd, detached: process.platform !== 'win32' });
  try {
    await once(child, 'spawn');
  } catch (cause) {
    throw new BeamrigError({
      code: 'LINK_UNAVAILABLE',
      problem: `The program "${program}" did not start in ${cwd}: ${codeOf(cause)}.`,
      cure: "Check the link's command and cwd. No shell reads the command: list its words, as in [python3, adapter.py].",
      cause,
    });
  }
  const exited = once(child, 'exit');
  let errorText = '';
  const onClose = (status: number | null, signal: string | null): void => {
    const lastLine = errorText.trim().split('\n').at(-1);
    lost(`the program ended with ${signal ?? `status ${status}`}${lastLine ? ` after saying "${lastLine}"` : ''}`);
  };
  child.on('close', onClose);
  child.stdin.on('error', () => undefined); // the program's end says more than a broken pipe does
  child.stdout.on('data', receive);
  child.stderr.setEncoding('utf8').on('data', (text: string) => {
    errorText = (errorText + text).slice(-KEPT_ERROR_CHARACTERS);
    process.stderr.write(text);
  });
  return {
    send: (bytes) => child.stdin.writable && child.stdin.write(bytes),
    async close() {
      child.off('close', onClose);
      child.stdout.off('data', receive);
      child.stdin.end();
      const timer = setTimeout(() => child.kill('SIGKILL'), EXIT_LIMIT_MS);
      await exited;
      clearTimeout(timer);
      // A child of its own may still hold the pipes, which would keep us from exiting.
      child.stdout.destroy();
      child.stderr.destroy();
    },
  };
}
