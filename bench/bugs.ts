/**
 * Measures whether soldiff rediscovers real compiler bugs.
 *
 * For each entry of an index it fuzzes the affected release under the entry's pipeline, in a process of its own.
 * Entries that agree in both share that run. A bug counts once a shrunk finding is wrong there, is right on the fix if
 * there is one, and has the constructs that the known-bug list gives for that name. A crash must be at the reproducer's
 * place or have the entry's message, and be gone on the fix.
 */
import { execFile } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { Command, Option } from 'commander';
import { z } from 'zod';
import { duration, list, wholeNumber } from '../harness/commands/options/values.ts';
import { conform, fuzz, installCompilers, replay } from '../harness/index.ts';
import { packagePath } from '../harness/io/package.ts';
import { knownBugs } from '../harness/kinds/common/known-bugs.ts';
import { crashSite } from '../oracles/crashes.ts';
import { concernsBytecode } from '../oracles/kinds.ts';
import { type KnownBug, showsConstruct } from '../oracles/known-bugs.ts';
import { countLines, type Finding, wrongResults } from '../reports/finding.ts';

const entrySchema = z.object({
  name: z.string(),
  affected: z.string(),
  fixed: z.string().optional(),
  kind: z.string().optional(),
  /** The address of its issue, and the name that the known-bug list has for it. */
  source: z.string().optional(),
  listedAs: z.string().optional(),
  /** Of a crash. */
  message: z.string().optional(),
  pipeline: z.string(),
  evmVersion: z.string().optional(),
});
type Entry = z.infer<typeof entrySchema>;

interface Settings {
  time: number;
  seed: number;
  jobs: number;
  mode: string;
  only?: string[];
  /** The entries that this process hunts. */
  entries?: string[];
  out: string;
  json?: boolean;
}

interface Row extends Entry {
  /** CPU time until the finding was shrunk. Absent for a miss. */
  seconds?: number;
  programs: number;
  lines?: number;
  shrinkSeconds?: number;
  path?: string;
  /** False when the known-bug list lacks the name, so that only the two releases decided. */
  constructChecked: boolean;
}

function listed({ name, source = '', listedAs }: Entry): KnownBug | undefined {
  const issue = /issues\/(\d+)$/.exec(source)?.[1];
  return (
    knownBugs().find((bug) => bug.name === (listedAs ?? name)) ??
    knownBugs().find((bug) => issue && bug.source.includes(`#${issue}`))
  );
}

/** Where the affected release crashes on the reproducer beside the index. One function may hold many assertions. */
async function siteOf({ name, affected, pipeline }: Entry, folder: string): Promise<string | undefined> {
  const paths = [join(folder, `${name}.sol`)].filter(existsSync);
  const options = {
    paths,
    solc: [affected],
    pipeline: [pipeline],
    known: false,
    workers: 1,
    untouched: true,
  };
  const [crash] =
    paths.length > 0 ? (await conform(options)).findings.filter(({ kind }) => kind === 'compiler-crash') : [];
  return crash && crashSite(wrongResults(crash)[0]?.actual ?? '');
}

/** Gives the test of whether a shrunk finding is that bug. */
async function recogniserOf(entry: Entry, folder: string): Promise<(finding: Finding) => Promise<boolean>> {
  const { affected, message, fixed, pipeline, evmVersion } = entry;
  const bug = listed(entry);
  await installCompilers([affected, fixed ?? affected]);
  const site = message && (await siteOf(entry, folder));
  const fits = (finding: Finding): boolean => {
    if (message)
      return wrongResults(finding).some(({ actual = '' }) =>
        site ? crashSite(actual) === site : actual.includes(message),
      );
    if (entry.kind === 'nondeterminism') return concernsBytecode(finding.kind);
    return bug ? showsConstruct(bug, finding) : fixed !== undefined && finding.kind !== 'compiler-crash';
  };
  return async (finding) => {
    if (!fits(finding)) return false;
    if (!fixed) return true;
    const { exitCode } = await replay({
      pipeline: [pipeline],
      evmVersion,
      path: finding.path,
      solc: [fixed],
    });
    // The place says which crash it is, and a fix may go on to find the stack too deep.
    return exitCode === 0 || (site !== undefined && exitCode === 3);
  };
}

async function hunt(entries: Entry[], { time, seed, mode, out }: Settings, folder: string): Promise<Row[]> {
  const [{ name, affected, pipeline, evmVersion }] = entries as [Entry];
  const rows = new Map<Row, Awaited<ReturnType<typeof recogniserOf>>>();
  for (const entry of entries) {
    const constructChecked = entry.message !== undefined || listed(entry) !== undefined;
    rows.set({ ...entry, programs: 0, constructChecked }, await recogniserOf(entry, folder));
  }
  const found = new AbortController();
  const started = process.cpuUsage();
  const cpuSeconds = (): number => {
    const { user, system } = process.cpuUsage(started);
    return Math.round((user + system) / 1e6);
  };
  let judging = Promise.resolve();
  const judge = async (finding: Finding, seconds: number): Promise<void> => {
    const { path, source, shrinking } = finding;
    for (const [row, recognises] of shrinking && seconds <= time ? rows : [])
      if (!row.path && (await recognises(finding)))
        Object.assign(row, {
          seconds,
          programs: finding.case + 1,
          lines: countLines(source),
          shrinkSeconds: shrinking?.seconds,
          path,
        });
    if ([...rows.keys()].every((row) => row.path)) found.abort();
  };
  const { stats } = await fuzz({
    solc: [affected],
    pipeline: [pipeline],
    evmVersion,
    seed,
    mode,
    programs: Number.MAX_SAFE_INTEGER,
    workers: 1,
    known: false,
    out: join(out, name),
    signal: found.signal,
    onStats: () => cpuSeconds() > time && found.abort(),
    onFinding: (finding) => {
      const seconds = cpuSeconds();
      judging = judging.then(() => judge(finding, seconds));
    },
  });
  await judging;
  return [...rows.keys()].map((row) => (row.path ? row : { ...row, programs: stats.programs }));
}

function renderRow({ name, affected, pipeline, seconds, programs, lines, constructChecked }: Row): string {
  const result =
    seconds === undefined ? 'missed' : `${seconds} s${constructChecked ? '' : ' (construct not checked)'}`;
  return `| ${name} | ${affected} | ${pipeline} | ${result} | ${programs} | ${lines ?? ''} |`;
}

async function main(index: string, settings: Settings): Promise<void> {
  const all = entrySchema.array().parse(JSON.parse(readFileSync(index, 'utf8')));
  const own = all.filter(({ name }) => settings.entries?.includes(name));
  if (own.length > 0) return console.log(JSON.stringify(await hunt(own, settings, dirname(index))));
  const entries = all.filter(({ name }) => settings.only?.some((part) => name.includes(part)) ?? true);
  const print = (line: string): unknown =>
    (settings.json ? process.stderr : process.stdout).write(`${line}\n`);
  print('| bug | release | pipeline | found after | programs | lines |\n|---|---|---|---|---|---|');
  const rows: Row[] = [];
  const runOf = ({ affected, pipeline, evmVersion }: Entry): string =>
    [affected, pipeline, evmVersion].join();
  const pending = new Set(entries.map(runOf)).values();
  const lane = async (): Promise<void> => {
    for (const run of pending) {
      const names = entries.filter((entry) => runOf(entry) === run).map(({ name }) => name);
      const flags = [...process.argv.slice(2), '--out', settings.out, '--entries', names.join()];
      const { stdout } = await promisify(execFile)(process.execPath, [
        fileURLToPath(import.meta.url),
        ...flags,
      ]);
      for (const row of JSON.parse(stdout) as Row[]) {
        rows.push(row);
        print(renderRow(row));
      }
    }
  };
  await Promise.all(Array.from({ length: settings.jobs }, lane));
  const hits = rows.filter(({ path }) => path).length;
  print(
    `\n${hits} of ${rows.length} found; seed ${settings.seed}, mode ${settings.mode}, ${settings.time} CPU seconds each; runs in ${settings.out}`,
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
  .option('--time <T>', 'CPU time for each bug', duration, 300)
  .option('--mode <M>', 'the mode of every run', 'mixed')
  .addOption(new Option('--entries <A,B>').argParser(list).hideHelp())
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
