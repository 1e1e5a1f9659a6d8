/** A stored finding that came from a rewrite has no syntax tree. Its semantic test is its case. */
import { join } from 'node:path';
import { printSemanticTest } from '../../generators/syntax/isoltest/print.ts';
import type { Finding, Result } from '../../reports/finding.ts';
import type { Draft } from '../cases/describe.ts';
import type { Configuration } from '../compilers/matrix.ts';
import { inputFor } from '../conform/applicability.ts';
import { collectTests } from '../conform/files.ts';
import { plain } from '../conform/results.ts';
import { UsageError } from '../errors.ts';
import type { Runner } from '../pool/pool.ts';

export async function rerunRewritten(
  pool: Runner,
  finding: Finding,
  matrix: Configuration[],
): Promise<{ results: Result[]; checks: number; draft?: Draft }> {
  const {
    files: [file],
    malformed,
  } = collectTests([join(finding.path, 'semantic-test.sol')]);
  if (!file) throw new UsageError(malformed[0]?.message);
  const answer = await pool.run('conform', { test: file.test, scrutiny: 'none' }, matrix);
  const results = answer.results.map(plain);
  const wrong = results.find(({ verdict }) => verdict === 'wrong');
  const { id, source, calls, features, shrinking, origin, culprit } = finding;
  const draft = wrong?.kind && {
    id,
    kind: wrong.kind,
    source,
    calls,
    features,
    shrinking,
    origin,
    culprit,
    results,
    input: inputFor(file.test, wrong),
    semanticTest: printSemanticTest(file.test),
  };
  return { results, checks: answer.results.reduce((sum, { checks }) => sum + checks, 0), draft };
}
