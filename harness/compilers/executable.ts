import spawn from 'cross-spawn';
import { EnvironmentError } from '../io/errors.ts';
import type { Refusal } from './output.ts';

/** Runs a compiler executable to its end and gives what it printed. Throws if it cannot be started. */
export function runExecutable(
  path: string,
  flag: string,
  input: string,
  timeoutMs: number,
): string | Refusal {
  const { error, signal, status, stdout, stderr } = spawn.sync(path, [flag], {
    input,
    encoding: 'utf8',
    timeout: Math.ceil(timeoutMs),
    killSignal: 'SIGKILL',
    maxBuffer: 2 ** 28,
    windowsHide: true,
  });
  const code = (error as NodeJS.ErrnoException | undefined)?.code;
  if (code === 'ETIMEDOUT') return timedOut(timeoutMs);
  if (code === 'ENOBUFS') return { status: 'crash', message: 'The compiler printed without end' };
  // EPIPE says only that the compiler left before reading its input; how it left tells the rest.
  if (error && code !== 'EPIPE') throw new EnvironmentError(`Cannot run ${path}: ${error.message}`);
  if (status === 0) return stdout;
  const end = signal ? `was killed by ${signal}` : `exited with code ${status}`;
  const lastWords = stderr.trim().slice(-1000);
  return { status: 'crash', message: `The compiler ${end}${lastWords && `: ${lastWords}`}` };
}

export function timedOut(timeoutMs: number): Refusal {
  return { status: 'timeout', message: `The compiler gave no answer in ${timeoutMs / 1000} s` };
}

/** The functions on the stack where the compiler dies on this input, innermost first. Gives none without gdb. */
export function backtraceOf(path: string, input: string, timeoutMs: number): string[] {
  const flags = ['-nx', '-batch', '-iex', 'set debuginfod enabled off', '-ex', 'run', '-ex', 'backtrace 30'];
  const { stdout } = spawn.sync('gdb', [...flags, '--args', path, '--standard-json'], {
    input,
    encoding: 'utf8',
    timeout: Math.ceil(timeoutMs),
    killSignal: 'SIGKILL',
  });
  const frames = (stdout ?? '')
    .replaceAll('(anonymous namespace)::', '')
    .matchAll(/^#\d+ +(?:0x\w+ in )?([^(]+)/gm);
  return [...frames].map(([, name = '']) => name.trim().slice(0, 120));
}
