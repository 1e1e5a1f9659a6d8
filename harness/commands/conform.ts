import { join } from 'node:path';
import type { ConformSummary, TestFinding } from '../../reports/conformance.ts';
import type { Scrutiny } from '../bytecode/checks.ts';
import { buildMatrix, type MatrixOptions } from '../compilers/matrix.ts';
import { collectTests } from '../conform/files.ts';
import { conformSummary, type FileRun, findingsIn } from '../conform/results.ts';
import { Pool, workersFor } from '../pool/pool.ts';
import { writeJson } from '../store/files.ts';
import { packagePath } from '../store/seeds.ts';
import { checkNumbers } from './options.ts';

export interface ConformOptions extends MatrixOptions {
  /** Semantic tests, or folders of them. By default the corpus in `seeds/`. */
  paths?: string[];
  workers?: number;
  /** False leaves out the bytecode oracles, which cost a second compilation. */
  bytecode?: boolean;
  /** False counts known bugs as findings too. */
  known?: boolean;
  /** A folder to write `summary.json` to. */
  out?: string;
  signal?: AbortSignal;
  onFinding?: (finding: TestFinding) => void;
  onFile?: (done: number, total: number) => void;
}

/** Of this many files the first is also compiled in a compiler that has just been loaded. */
const filesPerFreshCompiler = 200;

export async function conform(options: ConformOptions = {}): Promise<ConformSummary> {
  checkNumbers(options);
  const { known = true, bytecode = true, signal } = options;
  const collection = collectTests(options.paths?.length ? options.paths : [packagePath('seeds')]);
  const { files } = collection;
  const matrix = await buildMatrix(options);
  const started = performance.now();
  const workers = workersFor(options.workers, Math.max(1, files.length));
  const pool = new Pool({ workers });
  const runs: FileRun[] = [];
  const pending = files.entries();
  let done = 0;
  const lane = async (): Promise<void> => {
    for (const [index, file] of pending) {
      if (signal?.aborted) return;
      const scrutiny: Scrutiny = !bytecode ? 'none' : index % filesPerFreshCompiler === 0 ? 'fresh' : 'warm';
      const { results, cost } = await pool.run('conform', { test: file.test, scrutiny }, matrix);
      // Ctrl-C reaches a compiler executable too, and its death then says nothing about it.
      if (signal?.aborted) return;
      const findings = findingsIn(file, results, known);
      runs[index] = { file, results, findings, compilations: cost.compilations };
      for (const finding of findings) options.onFinding?.(finding);
      done++;
      options.onFile?.(done, files.length);
    }
  };
  try {
    await Promise.all(Array.from({ length: workers }, lane));
  } finally {
    await pool.close();
  }
  const summary = conformSummary(
    runs.filter(Boolean),
    collection,
    (performance.now() - started) / 1000,
    done < files.length,
  );
  if (options.out) writeJson(join(options.out, 'summary.json'), summary);
  return summary;
}
