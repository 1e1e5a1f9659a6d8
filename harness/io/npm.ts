import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import spawn from 'cross-spawn';
import { z } from 'zod';
import { EnvironmentError } from './errors.ts';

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

/** `npm pack` holds the download against the registry's integrity hash, and runs none of its code. */
export async function download(spec: string, emptyFolder: string): Promise<void> {
  // Left alone, npm waits over a minute between its tries before it says that there is no network.
  const retries = ['--fetch-retry-mintimeout=1000', '--fetch-retry-maxtimeout=4000'];
  await npm([
    'pack',
    spec,
    '--pack-destination',
    emptyFolder,
    '--ignore-scripts',
    '--dry-run=false',
    ...retries,
  ]);
}

/** Takes one file out of the package that was downloaded to the folder, and puts it beside that. */
export async function unpack(folder: string, file: string): Promise<void> {
  const [tarball = ''] = await readdir(folder);
  const { extract } = await import('tar');
  await extract({ file: join(folder, tarball), cwd: folder, strip: 1, strict: true, preserveOwner: false }, [
    `package/${file}`,
  ]);
}
