/**
 * Measures the answers of `affected`. Each contract in a folder is named after the bug that it has. Its first lines give
 * its pipeline, and the edit that makes a twin without the bug.
 */

import { mkdtempSync, readdirSync, readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { Command } from 'commander';
import { duration, list, wholeNumber } from '../harness/commands/options/values.ts';
import { affected } from '../harness/index.ts';
import { writeWhole } from '../harness/io/files.ts';
import { packagePath } from '../harness/io/package.ts';

async function main(
  folder: string,
  { time, seed, only }: { time: number; seed: number; only?: string[] },
): Promise<void> {
  const scratch = mkdtempSync(join(tmpdir(), 'soldiff-affected-'));
  console.log('| bug | with it | its twin |\n|---|---|---|');
  for (const file of readdirSync(folder).filter(
    (name) => only?.some((part) => name.includes(part)) ?? true,
  )) {
    const [bug, text] = [basename(file, '.sol'), readFileSync(join(folder, file), 'utf8')];
    const [head = '', pipeline = '', from = '', to = ''] =
      /^\/\/ pipeline: (.*)\n\/\/ twin: (.*) => (.*)\n/.exec(text) ?? [];
    const source = text.slice(head.length);
    const answers: string[] = [];
    for (const [index, content] of [source, source.replaceAll(from, to)].entries()) {
      const path = join(scratch, `${bug}-${index}`, file);
      writeWhole(path, content);
      const summary = await affected({
        path,
        pipeline: [pipeline],
        bug: [bug],
        seed,
        seconds: time,
        workers: 1,
        out: `${path}.run`,
      });
      answers.push(summary.answers?.[0]?.answer ?? '');
    }
    console.log(`| ${bug} | ${answers.join(' | ')} |`);
  }
  console.log(`\nThe runs are in ${scratch}.`);
}

await new Command('bench:affected')
  .argument('[folder]', 'the contracts', packagePath('bench', 'affected'))
  .option('--time <T>', 'the time of each search', duration, 10)
  .option('--seed <N>', 'the seed of every run', wholeNumber, 1)
  .option('--only <A,B>', 'only bugs whose names contain one of these', list)
  .action(main)
  .parseAsync();
