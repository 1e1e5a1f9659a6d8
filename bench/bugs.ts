/**
 * Measures whether the ordinary generator rediscovers real compiler bugs.
 *
 * For each entry of an index it fuzzes the affected release under the entry's pipeline. The bug
 * counts once a shrunk finding is wrong there, is right on the fix, and shows the construct that
 * the known-bug list gives for that name.
 */
import { mkdtempSync, readFileSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { z } from 'zod';
import { duration, list, wholeNumber } from '../harness/cli/flags.ts';
import { fuzz, installCompilers, replay } from '../harness/index.ts';
import { packagePath } from '../harness/io/package.ts';
import { knownBugs } from '../harness/store/known-bugs.ts';
import { showsConstruct } from '../oracles/known-bugs.ts';
import { countLines, type Finding } from '../reports/finding.ts';

const entrySchema = z.object({
  name: z.string(),
  affected: z.string(),
  fixed: z.string(),
  pipeline: z.string(),
  evmVersion: z.string().optional(),
});
type Entry = z.infer<typeof entrySchema>;

interface Settings {
  time: number;
  seed: number;
  jobs: number;
  only?: string[];
  out: string;
  json?: boolean;
}

interface Row extends Entry {
  /** Until the finding was shrunk. Absent for a miss. */
  seconds?: number;
  programs: number;
  lines?: number;
  shrinkSeconds?: number;
  path?: string;
  /** False when the known-bug list lacks the name, so that only the two releases decided. */
  constructChecked: boolean;
}

async function hunt(entry: Entry, { time, seed, out }: Settings): Promise<Row> {
  const bug = knownBugs().find(({ name }) => name === entry.name);
  const matrix = { pipeline: [entry.pipeline], evmVersion: entry.evmVersion };
  await installCompilers([entry.affected, entry.fixed]);
  const found = new AbortController();
  const started = performance.now();
  const row: Row = { ...entry, programs: 0, constructChecked: bug !== undefined };
  let judging = Promise.resolve();
  const judge = async (finding: Finding, seconds: number): Promise<void> => {
    const isCandidate =
      finding.shrinking && (bug ? showsConstruct(bug, finding) : finding.kind !== 'compiler-crash');
    if (row.path || seconds > time || !isCandidate) return;
    if ((await replay({ ...matrix, path: finding.path, solc: [entry.fixed] })).exitCode !== 0) return;
    const { path, source, shrinking } = finding;
    Object.assign(row, {
      seconds,
      programs: finding.case + 1,
      lines: countLines(source),
      shrinkSeconds: shrinking?.seconds,
      path,
    });
    found.abort();
  };
  const { stats } = await fuzz({
    ...matrix,
    solc: [entry.affected],
    seed,
    seconds: time,
    workers: 1,
    known: false,
    out: join(out, entry.name),
    signal: AbortSignal.any([found.signal, AbortSignal.timeout(time * 1000)]),
    onFinding: (finding) => {
      const seconds = Math.round((performance.now() - started) / 1000);
      judging = judging.then(() => judge(finding, seconds));
    },
  });
  await judging;
  return row.path ? row : { ...row, programs: stats.programs };
}

function renderRow({ name, affected, pipeline, seconds, programs, lines, constructChecked }: Row): string {
  const result =
    seconds === undefined ? 'missed' : `${seconds} s${constructChecked ? '' : ' (construct not checked)'}`;
  return `| ${name} | ${affected} | ${pipeline} | ${result} | ${programs} | ${lines ?? ''} |`;
}

async function main(index: string, settings: Settings): Promise<void> {
  const all = entrySchema.array().parse(JSON.parse(readFileSync(index, 'utf8')));
  const entries = all.filter(({ name }) => settings.only?.some((part) => name.includes(part)) ?? true);
  const print = (line: string): unknown =>
    (settings.json ? process.stderr : process.stdout).write(`${line}\n`);
  print('| bug | release | pipeline | found after | programs | lines |\n|---|---|---|---|---|---|');
  const rows: Row[] = [];
  const pending = entries.values();
  const lane = async (): Promise<void> => {
    for (const entry of pending) {
      const row = await hunt(entry, settings);
      rows.push(row);
      print(renderRow(row));
    }
  };
  await Promise.all(Array.from({ length: settings.jobs }, lane));
  const hits = rows.filter(({ path }) => path).length;
  print(
    `\n${hits} of ${rows.length} found; seed ${settings.seed}, one worker and ${settings.time} s each; runs in ${settings.out}`,
  );
  if (settings.json)
    process.stdout.write(`${JSON.stringify({ seed: settings.seed, found: hits, rows }, null, 2)}\n`);
}

await new Command('bench:bugs')
  .argument(
    '[index]',
    'an index of bugs, or the folder that holds its index.json',
    packagePath('seeds', 'known-bugs'),
  )
  .option('--time <T>', 'for each bug', duration, 300)
  .option('--seed <N>', 'the seed of every run', wholeNumber, 1)
  .option('--jobs <N>', 'bugs hunted at a time, with one worker each', wholeNumber, availableParallelism())
  .option('--only <A,B>', 'only bugs whose names contain one of these', list)
  .option('--out <DIR>', 'where the runs go; by default a temporary folder')
  .option('--json', 'print the results as JSON')
  .action((index: string, settings: Settings) =>
    main(index.endsWith('.json') ? index : join(index, 'index.json'), {
      ...settings,
      out: settings.out ?? mkdtempSync(join(tmpdir(), 'soldiff-bugs-')),
    }),
  )
  .parseAsync();
