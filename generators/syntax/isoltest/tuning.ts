/** isoltest has no settings for the optimiser, so a test states them in comments, which soldiff reads. */
import type { Tuning } from '../../dialect/targets.ts';

export function tuningComments({ runs, sequence }: Tuning): string {
  return [
    runs === undefined ? '' : `// It needs the optimiser set to ${runs} runs.\n`,
    sequence === undefined ? '' : `// It needs the optimiser sequence ${sequence}.\n`,
  ].join('');
}

export function tuningIn(source: string): Tuning {
  const runs = /^\/\/ It needs the optimiser set to (\d{1,10}) runs\.$/m.exec(source)?.[1];
  const sequence = /^\/\/ It needs the optimiser sequence ([\w[\]:]+)\.$/m.exec(source)?.[1];
  return { ...(runs && { runs: Number(runs) }), ...(sequence && { sequence }) };
}
