import { existsSync, readFileSync } from 'node:fs';

const statFile = '/proc/thread-self/stat';
const hasStatFile = existsSync(statFile);
/** USER_HZ, which Linux fixes for user space whatever the kernel's own tick rate. */
const ticksPerSecond = 100;

/**
 * CPU time of the calling thread on Linux, in steps of 10 ms; wall time elsewhere, because Node 20
 * has no clock per thread. Only differences mean anything.
 */
export function threadCpuSeconds(): number {
  if (!hasStatFile) return performance.now() / 1000;
  const stat = readFileSync(statFile, 'latin1');
  // The thread's name, in parentheses, may itself hold spaces and parentheses.
  const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  const [user, system] = fields.slice(11, 13);
  return (Number(user) + Number(system)) / ticksPerSecond;
}

/** In UTC, such as `2026-03-01`. */
export function today(): string {
  return new Date().toISOString().slice(0, 10);
}
