/** Which compiler and settings a user's sources were built with, and where those came from. */

import { z } from 'zod';
import { listed } from './text.ts';

export const setupSchema = z.object({
  /** The user's own files that were built this way. */
  files: z.string().array(),
  builds: z
    .object({
      compiler: z.string(),
      /** `--solc`, `the pragmas`, or the file that asks for this release. */
      chosenBy: z.string(),
      pipeline: z.string(),
      evmVersion: z.string(),
    })
    .array(),
  /** What the project asks for. Flags, and the pipelines that `diff` compares, go before it in `builds`. */
  settings: z.object({
    optimizer: z.boolean(),
    runs: z.number(),
    viaIR: z.boolean(),
    details: z.record(z.string(), z.unknown()).optional(),
  }),
  /** The files and variables that the settings were read from. Absent when there are none. */
  origin: z.string().optional(),
  /** Each setting that could not be read or is not applied, and each file that was left out or adjusted. */
  notes: z.string().array(),
});
export type Setup = z.infer<typeof setupSchema>;

function compilerPhrases({ builds }: Setup): string[] {
  const pipelines = new Map<string, string[]>();
  for (const { compiler, chosenBy, evmVersion, pipeline } of builds) {
    const head = `solc ${compiler} (from ${chosenBy}), EVM ${evmVersion}`;
    pipelines.set(head, [...(pipelines.get(head) ?? []), pipeline]);
  }
  return [...pipelines].map(([head, names]) => `${head}, ${names.join(', ')}`);
}

function settingsPhrase({ settings: { optimizer, runs, viaIR, details }, origin }: Setup): string {
  const parts = [
    optimizer ? `optimiser on, ${runs} ${runs === 1 ? 'run' : 'runs'}` : 'optimiser off',
    ...(details ? [`details ${JSON.stringify(details)}`] : []),
    `via-IR ${viaIR ? 'on' : 'off'}`,
  ];
  return `${origin ? `settings from ${origin}` : 'default settings'}: ${parts.join(', ')}`;
}

/** Two lines for each setup, then the notes. A note that several setups share is given once. */
export function setupLines(setups: Setup[]): string[] {
  return [
    ...setups.flatMap((setup) => [
      `${listed(setup.files, 3)}: ${compilerPhrases(setup).join('; ')}`,
      `  ${settingsPhrase(setup)}`,
    ]),
    ...[...new Set(setups.flatMap(({ notes }) => notes))].map((note) => `note: ${note}`),
  ];
}
