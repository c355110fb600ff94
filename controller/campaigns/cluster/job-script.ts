/** The shell script behind `submit`. Every value in it passes through `quote`, and none stands in a comment. */
import { join } from 'node:path';
import { sha256Hex } from '../../../core/hash.js';

const SAVE_EVERY_S = 300;

export interface Job {
  readonly name: string;
  readonly shards: number;
  /** The most shards that may run at one time. */
  readonly atOnce?: number;
  /** The words that start beamrig. */
  readonly command: readonly string[];
  /** Those of `beamrig run` that say what to run. */
  readonly runArguments: readonly string[];
  readonly sbatchOptions: readonly string[];
  /** Absolute paths that every node can reach: where the user was, where the shards go, and the log to merge into. */
  readonly workingFolder: string;
  readonly folder: string;
  readonly db: string;
}

/** One word for bash, on one line, whatever the text holds. */
export function quote(text: string): string {
  if (/^[\w@%+=:,./-]+$/.test(text)) return text;
  if (!/\p{Cc}/u.test(text)) return `'${text.replaceAll("'", `'\\''`)}'`;
  const escape = (character: string): string =>
    Array.from(Buffer.from(character), (byte) => `\\x${byte.toString(16).padStart(2, '0')}`).join('');
  return `$'${text.replace(/[\p{Cc}'\\]/gu, escape)}'`;
}

const words = (texts: readonly string[]): string => texts.map(quote).join(' ');

export function jobScript(job: Job): string {
  const { name, shards, atOnce, folder, db } = job;
  const output = (pattern: string): string => `--output=${join(folder.replaceAll('%', '%%'), pattern)}`;
  const shardDefaults = [`--job-name=${name}`, output('shard-%a.out'), '--open-mode=append', '--requeue'];
  const array = `--array=0-${shards - 1}${atOnce === undefined ? '' : `%${atOnce}`}`;
  const mergeName = `--job-name=beamrig-merge-${sha256Hex(db).slice(0, 8)}`;
  return `#!/bin/bash
# Run this with bash. It submits itself to Slurm as an array of shards, and as a job that merges them.
# Run it again to finish the shards that were cut off.

beamrig=(${words(job.command)})
experiment=(${words(job.runArguments)})
options=(${words(job.sbatchOptions)})
shards=${shards}
folder=${quote(folder)}
db=${quote(db)}

submit() {
  mkdir -p "$folder" || exit
  array=$(sbatch ${words(shardDefaults)} "\${options[@]}" \\
    --parsable ${array} "$script" shard) || exit
  echo "array \${array%%;*}"
  # Merges into one log share a name, so that they take turns: two nodes must never have one log open.
  merge=$(sbatch ${words([output('merge.out'), '--open-mode=append'])} "\${options[@]}" \\
    --parsable ${mergeName} --dependency="afterany:\${array%%;*},singleton" "$script" merge) || exit
  echo "merge \${merge%%;*}"
}

# A log that is being written needs a local disk. The shared folder only ever gets whole copies.
shard() {
  saved=$folder/shard-$SLURM_ARRAY_TASK_ID.db
  scratch=$(mktemp -d "\${SLURM_TMPDIR:-\${TMPDIR:-/tmp}}/beamrig.XXXXXX") || exit
  log=$scratch/shard.db
  if [ -e "$saved" ]; then
    cp "$saved" "$log" || exit
    task=(resume)
  else
    task=(run --shard "$SLURM_ARRAY_TASK_ID/$shards" "\${experiment[@]}")
  fi
  "\${beamrig[@]}" "\${task[@]}" --db "$log" --workers "\${SLURM_CPUS_PER_TASK:-1}" &
  campaign=$!
  # Slurm sends TERM when it requeues a job or its time is up. The campaign then stops, and is saved below.
  trap 'kill "$campaign" 2>/dev/null' TERM INT
  SECONDS=0
  while kill -0 "$campaign" 2>/dev/null; do
    sleep 0.2
    if ((SECONDS >= \${BEAMRIG_SAVE_EVERY_S:-${SAVE_EVERY_S}})); then
      save_snapshot
      SECONDS=0
    fi
  done
  wait "$campaign"
  status=$?
  if [ -e "$log-wal" ]; then save_snapshot; elif [ -e "$log" ]; then save "$log"; fi || {
    echo "The shard could not be saved as $saved. It is still in $scratch on $HOSTNAME." >&2
    exit 1
  }
  rm -r "$scratch"
  exit "$status"
}

save_snapshot() {
  "\${beamrig[@]}" export --db "$log" --out "$scratch/snapshot.db" --force >/dev/null && save "$scratch/snapshot.db"
}

save() {
  cp "$1" "$saved.part" && mv -f "$saved.part" "$saved"
}

merge() {
  exec "\${beamrig[@]}" merge "$folder"/shard-*.db --db "$db"
}

script=$(realpath -- "$0") || exit
cd ${quote(job.workingFolder)} || exit
case \${1:-submit} in
  submit) submit ;;
  shard) shard ;;
  merge) merge ;;
  *) echo "Give this script no arguments." >&2 && exit 2 ;;
esac
`;
}
