/** What a caller tells a campaign, beside its plan. */
import type { Finding } from '../../../reports/finding.ts';
import type { FuzzStats } from '../../../reports/summary.ts';
import type { EngineName } from '../../evm/revm-binding.ts';

export interface Watchers {
  /** Ends the run within seconds, with a whole summary. */
  signal?: AbortSignal;
  onFinding?: (finding: Finding) => void;
  /** Called about once a second. */
  onStats?: (stats: FuzzStats, findings: Finding[]) => void;
}

export interface RunOptions extends Watchers {
  /** Threads; with `queue`, the most ranges of cases that are on it at a time. */
  workers?: number;
  /** By default revm takes the read-only calls if it is at hand. Naming it fetches it. */
  engine?: EngineName;
  /** The URL of a Redis server, whose workers then do the cases. */
  queue?: string;
  compileTimeoutSeconds?: number;
  /** The file of accepted findings; by default `soldiff.accepted.json`, if it exists. */
  accepted?: string;
  onProgress?: (line: string) => void;
}
