/** Finds a worker's own copies of the compilers that a job names. */
import { isRelease } from '../../../generators/dialect/targets.ts';
import { type Configuration, pipelinesOf } from '../../compilers/matrix.ts';
import { resolveCompilers } from '../../compilers/resolve.ts';
import type { Compiler } from '../../compilers/spec.ts';
import { digest } from '../../compilers/store.ts';
import { UsageError } from '../../io/errors.ts';
import type { JobData } from './protocol.ts';

export class OwnCompilers {
  /** By their hashes. */
  private readonly known = new Map<string, Compiler>();
  private readonly onProgress?: (line: string) => void;

  constructor(onProgress?: (line: string) => void) {
    this.onProgress = onProgress;
  }

  /** Only what the worker's own command line names, or a release, is ever run. */
  async allow(specs: string[]): Promise<void> {
    for (const compiler of await resolveCompilers(specs, { onProgress: this.onProgress }))
      this.known.set(await digest(compiler.path), compiler);
  }

  async matrixOf({ matrix }: JobData): Promise<Configuration[]> {
    const configurations: Configuration[] = [];
    for (const { compiler: name, release, sha256, ...rest } of matrix) {
      if (!this.known.has(sha256) && release && isRelease(name)) await this.allow([name]);
      const own = this.known.get(sha256);
      if (!own && release) throw new UsageError(`its solc ${name} has another hash than the run's.`);
      if (!own)
        throw new UsageError(`it has no compiler with the hash of ${name}. Give it a copy with --solc.`);
      if (!pipelinesOf(own.version).includes(rest.pipeline))
        throw new UsageError(`solc ${name} has no pipeline ${rest.pipeline}.`);
      configurations.push({ ...rest, compiler: { ...own, name } });
    }
    return configurations;
  }
}
