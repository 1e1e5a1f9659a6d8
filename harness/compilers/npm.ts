import spawn from 'cross-spawn';
import { z } from 'zod';
import { EnvironmentError } from '../errors.ts';

export class NpmError extends EnvironmentError {
  /** npm's own code, such as `ETARGET` or `EINTEGRITY`. */
  readonly code: string | undefined;

  constructor(message: string, code?: string) {
    super(message);
    this.code = code;
  }
}

const failureSchema = z.object({ error: z.object({ code: z.string().optional(), summary: z.string() }) });

/**
 * Runs the user's own npm in the current folder, so that their registry, proxy, credentials and the
 * project's `.npmrc` all apply, and gives its JSON answer.
 */
export function npm(args: string[]): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const child = spawn('npm', [...args, '--json', '--loglevel=error', '--no-update-notifier'], {
      stdio: ['ignore', 'pipe', 'pipe'],
      windowsHide: true,
    });
    let stdout = '';
    let stderr = '';
    child.stdout?.setEncoding('utf8').on('data', (text) => {
      stdout += text;
    });
    child.stderr?.setEncoding('utf8').on('data', (text) => {
      stderr += text;
    });
    child.on('error', (error) => reject(new NpmError(`npm could not be run (${error.message})`)));
    child.on('close', (status) => {
      const answer = parseJson(stdout);
      if (status === 0) return resolve(answer);
      const failure = failureSchema.safeParse(answer).data?.error;
      const reason = failure?.summary ?? (stderr.trim().slice(0, 500) || `exit code ${status}`);
      reject(new NpmError(`npm failed: ${reason}`, failure?.code));
    });
  });
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
