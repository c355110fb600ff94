/** A cluster of one node on loopback, with a munge of its own. It shares no file, socket or port with the system's. */
import { execFile, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { hostname, tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, it, vi } from 'vitest';
import { listen } from '../../twin/serve/listener.js';
import { describeWith, findProgram } from './programs.js';

const POLLING = { timeout: 60_000, interval: 250 };

function configuration(folder, [controllerPort, nodePort]) {
  return `ClusterName=test
SlurmctldHost=${hostname().split('.')[0]}(127.0.0.1)
SlurmctldPort=${controllerPort}
SlurmdPort=${nodePort}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthType=auth/munge
AuthInfo=socket=${folder}/munge.socket,cred_expire=10
SlurmUser=root
StateSaveLocation=${folder}/state
SlurmdSpoolDir=${folder}/spool
SlurmctldPidFile=${folder}/slurmctld.pid
SlurmdPidFile=${folder}/slurmd.pid
SlurmctldLogFile=${folder}/slurmctld.log
SlurmdLogFile=${folder}/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1,bf_interval=1
SlurmdParameters=config_overrides
MessageTimeout=30
ReturnToService=2
MailProg=/bin/true
NodeName=node NodeHostname=${hostname().split('.')[0]} NodeAddr=127.0.0.1 CPUs=4
PartitionName=beamrig-test Nodes=node Default=YES State=UP
`;
}

class Cluster {
  daemons = [];
  said = '';
  isUp = false;

  async start() {
    const folder = (this.folder = mkdtempSync(join(tmpdir(), 'beamrig-slurm-')));
    const file = (name) => join(folder, name);
    // A user's own SBATCH_PARTITION or SLURM_CLUSTERS would lead elsewhere.
    const inherited = Object.keys(process.env).filter((name) => /^(SLURM|SBATCH|SQUEUE|SINFO|SCANCEL)_/.test(name));
    this.env = { ...Object.fromEntries(inherited.map((name) => [name, undefined])), SLURM_CONF: file('slurm.conf') };

    writeFileSync(file('munge.key'), randomBytes(64), { mode: 0o600 });
    const files = { socket: 'socket', 'key-file': 'key', 'pid-file': 'pid', 'seed-file': 'seed' };
    const paths = Object.entries(files).map(([option, ending]) => `--${option}=${file(`munge.${ending}`)}`);
    // Without --force, munged insists on a socket that every user can reach.
    this.spawn('munged', '--foreground', '--force', ...paths);
    await this.until(() => existsSync(file('munge.socket')));

    const probes = [await listen(0, () => {}), await listen(0, () => {})];
    writeFileSync(
      file('slurm.conf'),
      configuration(
        folder,
        probes.map(({ port }) => port),
      ),
    );
    await Promise.all(probes.map((probe) => probe.close()));
    this.spawn('slurmctld', '-D');
    this.spawn('slurmd', '-D', '-N', 'node');
    await this.until(async () => (await this.ask('sinfo', '--noheader', '--format=%T')) === 'idle');
    this.isUp = true;
  }

  spawn(program, ...args) {
    const options = { env: { ...process.env, ...this.env }, stdio: ['ignore', 'ignore', 'pipe'] };
    const child = spawn(findProgram(program), args, options);
    child.stderr.on('data', (text) => (this.said += text));
    this.daemons.unshift({ child, ended: once(child, 'exit') });
  }

  /** What one of Slurm's commands prints. */
  async ask(program, ...args) {
    return (await promisify(execFile)(program, args, { env: { ...process.env, ...this.env } })).stdout.trim();
  }

  until(condition) {
    return vi.waitFor(async () => {
      if (!(await condition())) throw new Error(`Waited in vain for ${condition}. Slurm said:\n${this.said}`);
    }, POLLING);
  }

  emptied() {
    return this.until(async () => (await this.ask('squeue', '--noheader')) === '');
  }

  async stop() {
    try {
      if (this.isUp) {
        await this.ask('scancel', '--partition=beamrig-test');
        await this.emptied();
      }
    } finally {
      for (const { child, ended } of this.daemons) {
        child.kill('SIGKILL');
        await ended;
      }
      rmSync(this.folder, { recursive: true, force: true });
    }
  }
}

/** A suite with a cluster of its own. slurmd needs root to start jobs, so for other users it is skipped aloud. */
export function describeWithSlurm(title, suite) {
  if (process.getuid?.() !== 0) {
    const reason = `"${title}" needs root, to run slurmd`;
    process.stderr.write(`Skipped: ${reason}\n`);
    return it.skip(reason, () => {});
  }
  return describeWith(['slurmctld', 'slurmd', 'munge'], title, () => {
    const cluster = new Cluster();
    beforeAll(() => cluster.start());
    afterAll(() => cluster.stop());
    suite(cluster);
  });
}
