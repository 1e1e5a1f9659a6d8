/** Runs a Foundry project's tests under several configurations, and finds those that pass under one and fail under another. */

import { cpSync, existsSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { TestsRun } from '../../../reports/contracts.ts';
import { type Configuration, configurationName } from '../../compilers/matrix.ts';
import { inLanes } from '../../workers/lanes.ts';
import { Forge, type ForgeOptions, type SuiteResults } from './forge.ts';

export interface TestId {
  /** As `file:Contract`. */
  suite: string;
  /** Its signature. */
  test: string;
}

export interface Dispute extends TestId {
  /** `passes` or `fails: reason`, under the baseline and under each configuration that differs from it. */
  outcomes: Record<string, string>;
  /** Of a run that failed. Absent if the difference did not show again with the same inputs. */
  trace?: string;
}

export interface CompareOptions extends ForgeOptions {
  /** Only the tests in this file, from the root, or only this test. */
  only?: string | TestId;
  ignorePragmas?: boolean;
  lanes: number;
  onProgress?: (line: string) => void;
}

interface Side {
  name: string;
  forge: Forge;
  results: SuiteResults;
}

export const passes = 'passes';
/** If one of these fails, forge reports it in place of the suite's tests. */
const preparations = ['constructor()', 'setUp()'];

function globOf(file: string): string {
  return file.replace(/[*?[\]{}]/g, '[$&]');
}

export function placeOf({ suite }: TestId): { file: string; contract: string } {
  const [, file = '', contract = ''] = /^(.*):(.*)$/s.exec(suite) ?? [];
  return { file, contract };
}

export function filtersFor(only?: string | TestId): string[] {
  if (typeof only !== 'object') return only ? [`--match-path=${globOf(only)}`] : [];
  const { file, contract } = placeOf(only);
  const exactly = (text: string): string => `^${text.replace(/[^\w]/g, '\\$&')}`;
  const name = only.test.replace(/\(.*/, '');
  return [
    ...filtersFor(file),
    `--match-contract=${exactly(contract)}$`,
    ...(preparations.includes(only.test) ? [] : [`--match-test=${exactly(name)}(\\(|$)`]),
  ];
}

/** Absent if the test was skipped, or if its suite could not be set up. */
function outcomeIn(results: SuiteResults | string, { suite, test }: TestId): string | undefined {
  const tests = typeof results === 'string' ? undefined : results.get(suite);
  const { status, reason } = tests?.get(test) ?? {
    status: tests && preparations.includes(test) ? 'Success' : '',
  };
  if (status === 'Success') return passes;
  return status === 'Failure' ? `fails${reason ? `: ${reason}` : ''}` : undefined;
}

function differ(one: string | undefined, other: string | undefined): boolean {
  return one !== undefined && other !== undefined && (one === passes) !== (other === passes);
}

/**
 * Gives the side that fails, if it does so again. Forge draws fuzz inputs from the bytecode too, so both sides run again
 * with the inputs that failed.
 */
async function failingAgain(id: TestId, one: Side, other: Side): Promise<Side | undefined> {
  const [passing, failing] = outcomeIn(one.results, id) === passes ? [one, other] : [other, one];
  const failuresOf = ({ forge }: Side): string => join(forge.root, 'cache', 'failed');
  if (existsSync(failuresOf(failing))) cpSync(failuresOf(failing), failuresOf(passing), { recursive: true });
  const [bad, good] = await Promise.all(
    [failing, passing].map(async ({ forge }) => outcomeIn(await forge.results(filtersFor(id)), id)),
  );
  return good === passes && differ(good, bad) ? failing : undefined;
}

/** If some sides differ from the baseline again, the dispute is about those alone. */
async function disputeOf(id: TestId, baseline: Side, differing: Side[]): Promise<Dispute> {
  const confirmed: Side[] = [];
  let trace: string | undefined;
  for (const side of differing) {
    const failing = await failingAgain(id, baseline, side);
    if (!failing) continue;
    confirmed.push(side);
    trace ??= await failing.forge.trace(filtersFor(id));
  }
  const sides = [baseline, ...(confirmed.length > 0 ? confirmed : differing)];
  const outcomes = Object.fromEntries(
    sides.map((side) => [side.name, outcomeIn(side.results, id) as string]),
  );
  return { ...id, outcomes, ...(trace !== undefined && { trace }) };
}

async function judge([baseline, ...others]: Side[], run: TestsRun): Promise<Dispute[]> {
  if (!baseline || others.length === 0) return [];
  const all = [baseline, ...others].flatMap(({ results }) =>
    [...results].flatMap(([suite, tests]) =>
      [...tests.keys()].map((test): [string, TestId] => [`${suite}.${test}`, { suite, test }]),
    ),
  );
  const disputes: Dispute[] = [];
  for (const [name, id] of new Map(all)) {
    const first = outcomeIn(baseline.results, id);
    const judged = others.filter(({ results }) => outcomeIn(results, id) !== undefined);
    const differing = judged.filter(({ results }) => differ(first, outcomeIn(results, id)));
    if (first === undefined || judged.length === 0) {
      run.skipped.push(name);
      continue;
    }
    for (const side of others) if (!judged.includes(side)) run.skipped.push(`${name} under ${side.name}`);
    if (differing.length === 0 && first !== passes) run.failed[name] = first;
    else run.compared++;
    if (differing.length > 0) disputes.push(await disputeOf(id, baseline, differing));
  }
  return disputes;
}

/** The first configuration that compiles the tests is the baseline. */
export async function compareTests(
  matrix: Configuration[],
  options: CompareOptions,
): Promise<{ run: TestsRun; disputes: Dispute[] }> {
  const { only, lanes, onProgress } = options;
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'soldiff-tests-')));
  const run: TestsRun = { configurations: [], compared: 0, failed: {}, skipped: [], notRun: {} };
  const sides: Side[] = [];
  try {
    await inLanes(lanes, matrix.entries(), async ([index, configuration]) => {
      const [name, folder] = [configurationName(configuration), join(scratch, `${index}`)];
      onProgress?.(`forge test under ${name}`);
      const forge = new Forge(folder, configuration, options);
      const results = await forge.results(filtersFor(only));
      if (typeof results === 'string') run.notRun[name] = results;
      else sides[index] = { name, forge, results };
    });
    const ran = sides.filter(Boolean);
    run.configurations = ran.map(({ name }) => name);
    return { run, disputes: await judge(ran, run) };
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
