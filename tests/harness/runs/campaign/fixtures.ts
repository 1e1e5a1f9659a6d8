import type { FuzzOptions, FuzzSummary } from '../../../../dist/harness/index.js';

/** This release has real bugs that small programs meet often. */
export const smallRun: FuzzOptions = {
  solc: ['0.5.6'],
  pipeline: ['legacy'],
  mode: 'general',
  seed: 5,
  programs: 10,
  known: false,
  bytecode: false,
  engine: 'ethereumjs',
  workers: 1,
};
export const smallRunFlags = [
  '--solc=0.5.6',
  '--pipeline=legacy',
  '--mode=general',
  '--seed=5',
  '--programs=10',
  '--no-known',
  '--no-bytecode',
  '--workers=1',
  '--json',
];

/** What must not depend on workers, stops or machines. */
export function essence({
  stats: { costs, seconds, cpuSeconds, compileCpuSeconds, ...counts },
  findings,
}: FuzzSummary) {
  return {
    counts,
    findings: findings.map(({ id, case: number, duplicates, source, results }) => ({
      id,
      number,
      duplicates,
      source,
      results,
    })),
  };
}
