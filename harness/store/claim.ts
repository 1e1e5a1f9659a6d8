/**
 * Keeps a second process out of a run's folder. A process first leaves a file that names it, and then looks for those
 * of others. Of two that come at once, at least one sees the other and steps back, so they never both go on. The file
 * of a dead process is deleted by whoever finds it; no other process can ever need that name.
 */
import { createHash } from 'node:crypto';
import {
  readdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { threadId } from 'node:worker_threads';
import { EnvironmentError, UsageError } from '../io/errors.ts';

/** The machine, the process, when that started, and its thread. */
const claimName = /^\.running-([0-9a-f]{12})-([1-9]\d*)-(\d*)-\d+$/;
/** A process on another machine or in another container shows only by touching its file. */
const touchEveryMs = 5000;
const silentForMs = 30_000;
const attempts = 5;

function orNothing(read: () => string): string {
  try {
    return read();
  } catch {
    return '';
  }
}

/** Within which a process id means something. */
const machine = createHash('sha256')
  .update(hostname() + orNothing(() => readlinkSync('/proc/self/ns/pid')))
  .digest('hex')
  .slice(0, 12);

/** Only Linux tells. The start time sets a process apart from a later one with its id. */
function statusOf(pid: number): { state?: string; started?: string } {
  const stat = orNothing(() => readFileSync(`/proc/${pid}/stat`, 'latin1'));
  const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  return { state: fields[0], started: fields[19] };
}

function exists(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** Says who holds the claim, unless that process is dead. */
function holderOf(folder: string, name: string): string | undefined {
  const [, itsMachine, pid, itsStart] = claimName.exec(name) ?? [];
  const touched = statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const isFresh = Math.abs(Date.now() - touched) < silentForMs;
  if (itsMachine !== machine)
    return isFresh
      ? `a process on another machine; if that was killed, the folder is free within ${silentForMs / 1000} s`
      : undefined;
  const { state, started } = statusOf(Number(pid));
  const isAlive = started ? started === itsStart && state !== 'Z' : exists(Number(pid)) && isFresh;
  return isAlive ? `process ${pid}` : undefined;
}

function rivalIn(folder: string, own: string): string | undefined {
  for (const name of readdirSync(folder).filter((each) => each !== own && claimName.test(each))) {
    const holder = holderOf(folder, name);
    if (holder) return holder;
    rmSync(join(folder, name), { force: true });
  }
  return undefined;
}

export function inUse(folder: string, holder: string): UsageError {
  return new UsageError(
    `${folder} is in use by another run (${holder}). Wait until that ends, or choose another folder with --out.`,
  );
}

const held = new Set<string>();
process.on('exit', () => {
  for (const path of held) rmSync(path, { force: true });
});

/** Takes an existing folder for this process, or refuses. Gives the function that frees it. */
export function claim(folder: string, shown: string): () => void {
  const own = `.running-${machine}-${process.pid}-${statusOf(process.pid).started ?? ''}-${threadId}`;
  const path = join(folder, own);
  for (let attempt = 1; ; attempt++) {
    let rival: string | undefined;
    try {
      rmSync(path, { force: true });
      writeFileSync(path, '', { flag: 'wx' });
      rival = rivalIn(folder, own);
    } catch (error) {
      throw new EnvironmentError(`Cannot write to ${shown}: ${(error as Error).message}`);
    }
    if (!rival) break;
    rmSync(path, { force: true });
    if (attempt === attempts) throw inUse(shown, rival);
    // Both may have stepped back, and a pause of random length lets one of them through.
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, Math.random() * 20 * attempt);
  }
  held.add(path);
  const touch = setInterval(() => {
    try {
      utimesSync(path, new Date(), new Date());
    } catch {
      // The folder has gone, which the run's next write will report.
    }
  }, touchEveryMs).unref();
  return () => {
    clearInterval(touch);
    held.delete(path);
    rmSync(path, { force: true });
  };
}
