/** isoltest has no settings for the optimiser, so a test states them in comments, which soldiff reads. */

import { z } from 'zod';
import type { Tuning } from '../../dialect/targets.ts';
import { MalformedTest } from './format.ts';

/** `details` are the optimiser's, `outputs` are asked of each contract, and any other key is one of solc's `settings`. */
const furtherSchema = z.looseObject({
  details: z.record(z.string(), z.unknown()).optional(),
  outputs: z.string().array().optional(),
});

export interface TestTuning extends Tuning {
  further?: z.infer<typeof furtherSchema>;
}

const patterns = {
  runs: /^\/\/ It needs the optimiser set to (\d{1,10}) runs\.$/m,
  sequence: /^\/\/ It needs the optimiser sequence ([\w[\]:]+)\.$/m,
  further: /^\/\/ It needs the settings (\{.*\})\.$/m,
};

export function tuningComments({ runs, sequence, further = {} }: TestTuning): string {
  return [
    runs === undefined ? '' : `// It needs the optimiser set to ${runs} runs.\n`,
    sequence === undefined ? '' : `// It needs the optimiser sequence ${sequence}.\n`,
    JSON.stringify(further) === '{}' ? '' : `// It needs the settings ${JSON.stringify(further)}.\n`,
  ].join('');
}

export function isTuningComment(comment: string): boolean {
  return Object.values(patterns).some((pattern) => pattern.test(comment));
}

function furtherIn(json: string, source: string): TestTuning['further'] {
  try {
    return furtherSchema.parse(JSON.parse(json));
  } catch (error) {
    const line = source.slice(0, source.indexOf(json)).split('\n').length;
    throw new MalformedTest(`the comment holds no settings in JSON: ${(error as Error).message}`, {
      line,
      column: 1,
    });
  }
}

export function tuningIn(source: string): TestTuning {
  const [runs, sequence, further] = Object.values(patterns).map((pattern) => pattern.exec(source)?.[1]);
  return {
    ...(runs && { runs: Number(runs) }),
    ...(sequence && { sequence }),
    ...(further && { further: furtherIn(further, source) }),
  };
}

/** The source with these comments in place of its own. */
export function withTuning(source: string, tuning: TestTuning): string {
  return (
    tuningComments(tuning) +
    source
      .split('\n')
      .filter((line) => !isTuningComment(line))
      .join('\n')
  );
}
