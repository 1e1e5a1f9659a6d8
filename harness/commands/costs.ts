import { join } from 'node:path';
import type { CostsSummary } from '../../reports/costs.ts';
import { summaryFormat } from '../../reports/summary.ts';
import { buildMatrix, type MatrixOptions } from '../compilers/matrix.ts';
import { Pool, workersFor } from '../pool/pool.ts';
import { writeJson } from '../store/files.ts';
import type { ConformOptions } from './conform.ts';
import { checkNumbers } from './options.ts';

/** What `conform --costs` does: measures gas and size under each configuration. */
export async function costs(
  options: Pick<ConformOptions, keyof MatrixOptions | 'workers' | 'out'> = {},
): Promise<CostsSummary> {
  checkNumbers(options);
  const matrix = await buildMatrix(options);
  const pool = new Pool({ workers: workersFor(options.workers, matrix.length) });
  try {
    const replies = await Promise.all(matrix.map((configuration) => pool.run('costs', {}, [configuration])));
    const all = replies.flatMap((reply) => reply.costs);
    const failed = all.filter(({ error }) => error).length;
    const stats = { measured: all.length - failed, failed };
    const summary: CostsSummary = {
      format: summaryFormat,
      command: 'conform',
      seed: null,
      stats,
      findings: [],
      costs: all,
      exitCode: failed > 0 ? 3 : 0,
    };
    if (options.out) writeJson(join(options.out, 'summary.json'), summary);
    return summary;
  } finally {
    await pool.close();
  }
}
