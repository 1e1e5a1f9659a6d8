import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import spawn from 'cross-spawn';
import { z } from 'zod';
import { EnvironmentError } from './errors.ts';
import { withBareProject } from './npm-project.ts';

export class NpmError extends EnvironmentError {
  /** npm's own code, such as `ETARGET` or `EINTEGRITY`. */
  readonly code: string | undefined;

  constructor(message: string, code?: string) {
    super(message);
    this.code = code;
  }
}

const failureSchema = z.object({ error: z.object({ code: z.string().optional(), summary: z.string() }) });

/** What to do about a failure, by npm's code for it. */
const remedies: [codes: RegExp, remedy: string][] = [
  [/^(E401|E403|E407|ENEEDAUTH|EOTP)$/, 'Check the credentials in your npm configuration'],
  [/CERT|SIGNATURE|ISSUER|SSL/, "npm does not trust the registry's certificate. Check its `cafile` setting"],
  [/^(E404|ETARGET)$/, 'Check which registry your npm configuration names, and what that offers'],
  [/^EINTEGRITY$/, 'The registry or a proxy sent other content than was published. Try another registry'],
  [/^ENOTCACHED$/, 'npm is set to stay offline. Turn its `offline` setting off'],
  [/^(EACCES|EPERM|EROFS|ENOSPC|ENOTDIR)$/, "Check that npm's cache and the temporary folder can be written"],
  [/^ENONPM$/, 'Put npm on the PATH'],
  [
    /^(ECONN|ENOTFOUND|EAI_|ENET|EHOST|E5\d\d|E429)|TIMEOUT|TIMEDOUT/,
    'Check the network and your npm configuration',
  ],
];

/** The start of a sentence, so that the caller can add a way out that needs no download. */
export function remedyFor({ code = '' }: NpmError): string {
  return remedies.find(([codes]) => codes.test(code))?.[1] ?? 'Correct what npm reports';
}

/**
 * Runs the user's own npm, and gives its JSON answer. Their registry, proxy, credentials and the project's `.npmrc`
 * all apply. It runs in the current folder, from which npm takes a relative path such as that of `cafile`.
 */
export async function npm(args: string[]): Promise<unknown> {
  // `--prefix` would also move the place where npm looks for its global configuration.
  const globalConfig =
    process.env.npm_config_globalconfig ??
    (await run(['config', 'get', 'globalconfig', '--global', '--no-json'])).trim();
  try {
    return parseJson(
      await withBareProject((folder) =>
        run([...args, '--json', '--prefix', folder, '--globalconfig', globalConfig]),
      ),
    );
  } catch (error) {
    if (error instanceof NpmError) throw error;
    const { message, code } = error as NodeJS.ErrnoException;
    throw new NpmError(`npm could not be given the project's .npmrc (${message})`, code);
  }
}

function run(args: string[]): Promise<string> {
  return new Promise((resolve, reject) => {
    const child = spawn('npm', [...args, '--loglevel=error', '--no-update-notifier'], {
      // Corepack's npm refuses to start in a project whose `packageManager` is another.
      env: { ...process.env, COREPACK_ENABLE_PROJECT_SPEC: '0' },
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
    child.on('error', (error) => reject(new NpmError(`npm could not be run (${error.message})`, 'ENONPM')));
    child.on('close', (status) => {
      if (status === 0) return resolve(stdout);
      const failure = failureSchema.safeParse(parseJson(stdout)).data?.error;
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
