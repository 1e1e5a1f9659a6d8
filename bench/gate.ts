/**
 * Measures whether the default gate catches real regressions.
 *
 * For each fix in an index of bugs, it gates the release before the fix against the release that has it, in a process
 * of its own and with `--fail-fast`. The bundled tests are left out: they hold the bugs' reproducers, and
 * constructs that the older release refuses, which would fail the gate without the bug.
 */

import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { Command } from 'commander';
import { z } from 'zod';
import { duration, list, wholeNumber } from '../harness/commands/options/values.ts';
import { gate } from '../harness/index.ts';
import { packagePath } from '../harness/io/package.ts';
import { inLanes } from '../harness/workers/lanes.ts';

interface Settings {
  time: number;
  seed: number;
  jobs: number;
  only?: string[];
  pair?: string[];
  out: string;
}

const entrySchema = z.object({ name: z.string(), affected: z.string(), fixed: z.string().optional() });

/** Gives the last cells of a row. */
async function gatePair({
  pair: [baseline = '', candidate = ''] = [],
  time,
  seed,
  out,
}: Settings): Promise<string> {
  const seconds = (): number => Math.round((process.cpuUsage().user + process.cpuUsage().system) / 1e6);
  const late = new AbortController();
  setInterval(() => seconds() > time && late.abort(), 1000).unref();
  const { findings, stats } = await gate({
    ...{ baseline, candidate, seed, corpus: false, failFast: true, workers: 1, signal: late.signal },
    out: join(out, basename(candidate)),
  });
  const [first] = findings;
  const what = first && `${first.kind}${first.known ? `, ${first.known}` : ''}`;
  return `${what ?? (late.signal.aborted ? 'no verdict' : 'passed')} | ${seconds()} s | ${stats.programs}`;
}

async function main(indexes: string[], settings: Settings): Promise<void> {
  if (settings.pair) return console.log(await gatePair(settings));
  const pairs = new Map<string, string[]>();
  for (const index of indexes)
    for (const { name, affected, fixed } of entrySchema
      .array()
      .parse(JSON.parse(readFileSync(join(index, 'index.json'), 'utf8'))))
      if (fixed && (settings.only?.some((part) => name.includes(part)) ?? true))
        pairs.set(`${fixed},${affected}`, [...(pairs.get(`${fixed},${affected}`) ?? []), name]);
  console.log('| baseline, candidate | bugs | first regression | CPU time | cases |\n|---|---|---|---|---|');
  await inLanes(settings.jobs, pairs, async ([pair, names]) => {
    const flags = [...process.argv.slice(2), '--out', settings.out, '--pair', pair];
    const { stdout } = await promisify(execFile)(process.execPath, [
      fileURLToPath(import.meta.url),
      ...flags,
    ]);
    console.log(`| ${pair} | ${names.join(', ')} | ${stdout.trim()} |`);
  });
}

await new Command('bench:gate')
  .argument('[indexes...]', 'folders that hold an index.json of bugs', [packagePath('seeds', 'known-bugs')])
  .option('--time <T>', 'CPU time for each gate', duration, 600)
  .option('--seed <N>', 'the seed of every gate', wholeNumber, 1)
  .option('--jobs <N>', 'gates at a time, with one worker each', wholeNumber, 1)
  .option('--only <A,B>', 'only bugs whose names contain one of these', list)
  .option('--pair <BASELINE,CANDIDATE>', 'gate only these two, which may be local builds', list)
  .option('--out <DIR>', 'where the runs go', mkdtempSync(join(tmpdir(), 'soldiff-gates-')))
  .action(main)
  .parseAsync();
