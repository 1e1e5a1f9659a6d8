/** Runs the real forge on a copy of a project, with one of soldiff's compilers, no ffi and no network. */

import { execFile, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { z } from 'zod';
import type { Configuration } from '../../compilers/matrix.ts';
import { isInside } from '../../io/user-files.ts';
import { environmentFor } from '../forge/config.ts';
import { copyProject } from '../forge/copy.ts';

export interface ForgeOptions {
  forge: string;
  /** The project itself, which has the `.env`. */
  root: string;
  seed: number;
  timeoutMs: number;
  signal?: AbortSignal;
  /** A file that gets each output of the compiler as a line. */
  outputs?: string;
  /** A folder that takes the place of the project's tests and scripts, so that only what it imports is compiled. */
  folder?: string;
}

const resultsSchema = z.record(
  z.string(),
  z.object({
    test_results: z.record(z.string(), z.looseObject({ status: z.string(), reason: z.string().nullish() })),
  }),
);

const configSchema = z.object({ ffi: z.boolean(), fs_permissions: z.object({ path: z.string() }).array() });

/** By suite, as `file:Contract`, and then by the test's signature. */
export type SuiteResults = Map<string, Map<string, { status: string; reason?: string | null }>>;

/** Makes every file system read-only but the folder in `$0`, and fails unless that has worked. */
const confine = `mount --bind "$0" "$0" && { mount --all -o remount,bind,ro 2>/dev/null; mount -o remount,bind,rw "$0"; } && ! test -w "$0/.." && cd "$PWD" && exec "$@"`;

/** Where Linux lets a user have namespaces of their own, forge gets an empty network, and can write only in `folder`. */
function isolation(folder: string): string[] {
  return ['unshare', '--map-root-user', '--net', '--mount', 'sh', '-c', confine, folder];
}

function canIsolate(folder: string): boolean {
  const [command = '', ...args] = isolation(folder);
  return spawnSync(command, [...args, 'true'], { cwd: folder }).status === 0;
}

/** Elsewhere its requests go to a proxy that hangs up. */
async function withDeadProxy<T>(work: (url: string) => Promise<T>): Promise<T> {
  const server = createServer((socket) => socket.destroy()).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return work(`http://127.0.0.1:${(server.address() as AddressInfo).port}`).finally(() => server.close());
}

export class Forge {
  readonly root: string;
  private readonly configuration: Configuration;
  private readonly options: ForgeOptions;
  private readonly solc: string;
  private readonly scratch: string;
  private readonly variables: NodeJS.ProcessEnv;
  private readonly isIsolated: boolean;
  private objected?: Promise<string | undefined>;

  /** Copies the project into `scratch`. */
  constructor(
    scratch: string,
    configuration: Configuration,
    options: ForgeOptions & { ignorePragmas?: boolean },
  ) {
    this.scratch = scratch;
    this.root = join(scratch, 'project');
    this.variables = environmentFor(options.root, scratch, process.env).environment;
    this.isIsolated = canIsolate(scratch);
    copyProject(options.root, this.root, options);
    this.configuration = configuration;
    this.options = options;
    this.solc = join(scratch, 'solc');
    writeFileSync(this.solc, '#!/bin/sh\nexec "$SOLDIFF_SHIM_NODE" "$SOLDIFF_SHIM" "$@"\n', { mode: 0o755 });
  }

  /** Gives forge's own words if no test could run. */
  async results(filters: string[]): Promise<SuiteResults | string> {
    this.objected ??= this.objection();
    const objection = await this.objected;
    if (objection) return objection;
    const { stdout, stderr } = await this.test([...filters, '--json']);
    const json = stdout.split('\n').findLast((line) => line.startsWith('{'));
    const parsed = json && resultsSchema.safeParse(JSON.parse(json)).data;
    if (!parsed) return (stderr.trim() || stdout.trim()).replaceAll(`${this.root}/`, '').slice(0, 600);
    return new Map(
      Object.entries(parsed).map(([suite, each]) => [suite, new Map(Object.entries(each.test_results))]),
    );
  }

  async trace(filters: string[]): Promise<string> {
    const { stdout } = await this.test([...filters, '-vvvvv']);
    return /^\[FAIL[\s\S]*?(?=^Suite result)/m.exec(stdout)?.[0].trim() ?? stdout;
  }

  /** A config may come from where the copy does not reach, so forge is asked what it has ended up with. */
  private async objection(): Promise<string | undefined> {
    const { stdout, stderr } = await this.run(['config', '--json', '--root', this.root]);
    const config = stdout.startsWith('{') ? configSchema.safeParse(JSON.parse(stdout)).data : undefined;
    if (!config) return `forge cannot read the project's config: ${stderr.trim().slice(0, 600)}`;
    const outside = config.fs_permissions.find(({ path }) => !isInside(this.root, resolve(this.root, path)));
    if (config.ffi) return 'the config allows ffi from a place that soldiff cannot override';
    return outside && `the config opens ${outside.path} to tests, from a place that soldiff cannot override`;
  }

  /** These override the project's files, which could otherwise have forge write anywhere. */
  private environment(proxy: string): NodeJS.ProcessEnv {
    const { FOUNDRY_CONFIG: _, ETH_RPC_URL: __, ...own } = this.variables;
    const { compiler, pipeline, evmVersion } = this.configuration;
    const proxies = ['http_proxy', 'https_proxy', 'all_proxy'].flatMap((name) => [name, name.toUpperCase()]);
    return {
      ...own,
      ...Object.fromEntries(proxies.map((name) => [name, proxy])),
      no_proxy: '',
      NO_PROXY: '',
      TMPDIR: this.scratch,
      FOUNDRY_SOLC: this.solc,
      FOUNDRY_FFI: 'false',
      FOUNDRY_FS_PERMISSIONS: '[{access="read-write",path="./"}]',
      FOUNDRY_OUT: 'out',
      FOUNDRY_CACHE_PATH: 'cache',
      FOUNDRY_TEST_FAILURES_FILE: 'cache/test-failures',
      FOUNDRY_FUZZ_FAILURE_PERSIST_DIR: 'cache/failed/fuzz',
      FOUNDRY_INVARIANT_FAILURE_PERSIST_DIR: 'cache/failed/invariant',
      FOUNDRY_GAS_SNAPSHOT_CHECK: 'false',
      FOUNDRY_GAS_SNAPSHOT_EMIT: 'false',
      ...(this.options.folder && { FOUNDRY_TEST: this.options.folder, FOUNDRY_SCRIPT: this.options.folder }),
      ...(evmVersion && { FOUNDRY_EVM_VERSION: evmVersion }),
      SOLDIFF_SHIM_NODE: process.execPath,
      SOLDIFF_SHIM: fileURLToPath(new URL('./shim.js', import.meta.url)),
      SOLDIFF_SHIM_ORDER: JSON.stringify({
        compiler,
        pipeline,
        timeoutMs: this.options.timeoutMs,
        isIsolated: this.isIsolated,
        outputs: this.options.outputs,
      }),
    };
  }

  private test(flags: string[]): Promise<{ stdout: string; stderr: string }> {
    const { root, solc, options } = this;
    return this.run([
      'test',
      '--offline',
      '--root',
      root,
      '--use',
      solc,
      '--fuzz-seed',
      `${options.seed}`,
      ...flags,
    ]);
  }

  private run(words: string[]): Promise<{ stdout: string; stderr: string }> {
    const { forge, signal } = this.options;
    const [command = '', ...args] = [...(this.isIsolated ? isolation(this.scratch) : []), forge, ...words];
    return withDeadProxy(
      (proxy) =>
        new Promise((settle) => {
          const options = { cwd: this.root, env: this.environment(proxy), signal, maxBuffer: 2 ** 28 };
          execFile(command, args, options, (error, stdout, stderr) =>
            settle({ stdout, stderr: stderr || (error?.message ?? '') }),
          ).stdin?.end();
        }),
    );
  }
}
