/** Puts together what is found in each contract. */

import { doubtsOnCompiling, sumOf, verdictOn } from '../../reports/account.ts';
import {
  type ContractFinding,
  type ContractStats,
  type ContractSummary,
  type FileCoverage,
  isFinding,
  type Note,
  type Searched,
  shortfallOf,
} from '../../reports/contracts.ts';
import { reasons } from '../../reports/results.ts';
import { summaryFormat } from '../../reports/summary.ts';
import type { CompiledBy } from '../../reports/usage.ts';
import { writeFinding } from '../store/findings.ts';
import { coverageOf } from './coverage.ts';
import { type Asked, doubtsOnSearch, showsLines } from './doubts.ts';
import { noteOf, writeContractFinding } from './findings.ts';
import type { Job } from './jobs.ts';
import type { Naming } from './naming.ts';
import { type Built, firstLineOf } from './prepare.ts';
import type { Unbuilt } from './project/input.ts';
import type { Reported, SearchAnswer } from './search/messages.ts';
import { isMeant, oversized } from './size-limit.ts';
import type { Command } from './tasks.ts';
import type { Tested } from './tests/findings.ts';

function searchedOf([{ built, subject }, { searched }]: [Job, SearchAnswer], command: Command): Searched {
  const { file, name } = subject.contract;
  const refused = Object.entries(built.refused).map(([configuration, refusal]) => [
    configuration,
    `${reasons[refusal.status]}: ${firstLineOf(refusal)}`,
  ]);
  return {
    name,
    file: built.unit.sources[file]?.path ?? file,
    configuration: built.traced.configuration,
    ...searched,
    warning:
      [searched.warning, ...oversized(built, subject.contract).map(({ message }) => message)]
        .filter(Boolean)
        .join('; ') || undefined,
    ...(command === 'diff' &&
      refused.length > 0 && {
        notCompared: Object.fromEntries(refused),
        refusals: Object.fromEntries(
          Object.entries(built.refused).map(([name, { status }]) => [name, status]),
        ),
      }),
  };
}

/** A contract may be called in its own search and in that of its factory. One success in either counts. */
function withoutSuccesses(all: Searched[]): Searched[] {
  const fullNames = ({ name, neverSucceeded = {} }: Searched): string[] =>
    Object.keys(neverSucceeded).map((routine) => (/^[^(]*\./.test(routine) ? routine : `${name}.${routine}`));
  const failsEverywhere = (routine: string): boolean =>
    all
      .filter(
        ({ name, alsoCalled = [], skipped }) =>
          !skipped && [name, ...alsoCalled].includes(routine.split('.')[0] ?? ''),
      )
      .every((each) => fullNames(each).includes(routine));
  return all.map((each) => {
    const names = fullNames(each);
    const left = Object.entries(each.neverSucceeded ?? {}).filter((_, index) =>
      failsEverywhere(names[index] as string),
    );
    return { ...each, neverSucceeded: left.length > 0 ? Object.fromEntries(left) : undefined };
  });
}

function byPlace(a: Note | ContractFinding, b: Note | ContractFinding): number {
  return a.file.localeCompare(b.file, 'en') || a.line - b.line || a.column - b.column;
}

function linesIn(coverage: FileCoverage[]): Pick<ContractStats, 'lines' | 'linesCovered'> {
  const lines = coverage.reduce((sum, file) => sum + file.lines, 0);
  return { lines, linesCovered: coverage.reduce((sum, { missed }) => sum - missed.length, lines) };
}

type Run = Parameters<typeof writeContractFinding>[0];

const mostNamed = 20;

export class Results {
  private tested?: Tested;
  readonly answers: [Job, SearchAnswer][] = [];
  private readonly run: Run;
  private readonly asked: Asked;
  private readonly units: Built[];
  private readonly unbuilt: Unbuilt[];
  /** By their alerts' keys. */
  private readonly findings = new Map<
    string,
    { finding: ContractFinding; rank: number; shown?: [Job, Reported] }
  >();
  /** Why findings became notes, where no experiment showed them to be harmless. */
  private readonly unborne: string[] = [];
  private readonly notes = new Map<string, Note>();

  constructor(run: Run, asked: Asked, units: Built[], unbuilt: Unbuilt[]) {
    this.units = units;
    this.asked = asked;
    this.unbuilt = unbuilt;
    this.run = run;
  }

  /** Stores a finding, and gives it if it is new. Jobs are numbered with the most derived contracts last. */
  add(reported: Reported, job: Job, number: number): ContractFinding | undefined {
    const { built, contract } = job;
    const { key, deployerOnly } = reported.alert;
    if (reported.alert.kind === 'unconfirmed') this.unborne.push(reported.alert.message);
    if (!isFinding(reported.alert)) return void this.notes.set(key, noteOf(reported, built, contract));
    // Of several contracts that show one fault, the one is kept in which anyone reaches it, and then the most derived.
    const rank = deployerOnly ? -1 / (number + 1) : number;
    const earlier = this.findings.get(key);
    if (earlier && rank < earlier.rank) return undefined;
    const finding = writeContractFinding(this.run, reported, built, contract);
    this.findings.set(key, { finding, rank, shown: [job, reported] });
    return earlier ? undefined : finding;
  }

  /** Adds to each difference the known bug that it is. One bug shows in many functions, and each experiment compiles. */
  async name(namingOf: (job: Job, reported: Reported) => Promise<Naming | undefined>): Promise<void> {
    const differences = [...this.findings.values()].filter(({ finding }) => finding.kind === 'difference');
    for (const { finding, shown } of differences.slice(0, mostNamed)) {
      const naming = shown && (await namingOf(...shown));
      if (!naming) continue;
      const { known, fixedIn, wrong, evidence, place } = naming;
      const at = place && { ...place, file: shown[0].built.unit.sources[place.file]?.path ?? place.file };
      writeFinding(Object.assign(finding, { known, fixedIn, wrong, evidence, ...(at && { places: [at] }) }));
    }
  }

  /** A contract that is too large under every pipeline cannot be deployed, whichever the user means. */
  addSizes(job: Job, number: number): ContractFinding[] {
    const { built, contract } = job;
    const fitsNone =
      built.builds.length > 1 &&
      built.builds.every((each) => oversized({ ...built, builds: [each] }, contract).length > 0);
    return oversized(built, contract, fitsNone ? undefined : isMeant(built, this.asked)).flatMap(
      (alert) => this.add({ alert, actions: [], calls: [] }, job, number) ?? [],
    );
  }

  addTests(tested: Tested): void {
    this.tested = tested;
    for (const finding of tested.findings) this.findings.set(finding.id, { finding, rank: 0 });
    for (const note of tested.notes) this.notes.set(`${note.contract} ${note.message}`, note);
  }

  summary({
    seconds,
    interrupted,
    compiledBy,
  }: {
    seconds: number;
    interrupted: boolean;
    compiledBy: CompiledBy;
  }): ContractSummary {
    const { findings } = this;
    const created = this.answers.flatMap(([, { searched }]) => searched.alsoCalled ?? []);
    const answers = this.answers.filter(
      ([{ contract }, { searched }]) => !(searched.skipped && created.includes(contract.name)),
    );
    const { command, seed, folder } = this.run;
    const coverage = coverageOf(answers, this.asked.contract?.length ? [] : this.units);
    const total = (of: (answer: SearchAnswer) => number): number =>
      answers.reduce((sum, [, answer]) => sum + of(answer), 0);
    const checks = total((answer) => answer.checks) + (this.tested?.run.compared ?? 0);
    const unbuilt = this.unbuilt.map(({ file, reason }) => ({
      name: file,
      file,
      configuration: '',
      calls: 0,
      skipped: reason,
    }));
    const notes = [...this.notes]
      .filter(([key]) => !findings.has(key.replace(/^harmless-/, '')))
      .map(([, note]) => note)
      .sort(byPlace);
    const contracts = [...withoutSuccesses(answers.map((answer) => searchedOf(answer, command))), ...unbuilt];
    const { strict } = this.asked;
    const inScope = new Set(
      this.units
        .filter(showsLines)
        .flatMap(({ unit }) => unit.entries.map((name) => unit.sources[name]?.path ?? name)),
    );
    const scoped = linesIn(coverage.filter(({ file }) => inScope.has(file)));
    const failedTests = this.tested?.findings.length ?? 0;
    const verdict = verdictOn(
      ...answers.map(([, answer]) => answer.searched.checks ?? { right: answer.checks }),
      { right: (this.tested?.run.compared ?? 0) - failedTests, wrong: failedTests },
      { findings: findings.size + (strict ? sumOf(shortfallOf({ notes, contracts })) : 0) },
      {
        doubts: doubtsOnSearch({
          command,
          asked: this.asked,
          answers,
          unbuilt: this.unbuilt,
          lines: scoped,
          tested: this.tested,
        }),
      },
      { doubts: this.unborne },
      doubtsOnCompiling(compiledBy),
    );
    return {
      format: summaryFormat,
      command,
      seed,
      stats: {
        contracts: total(({ searched }) => Number(!searched.skipped)),
        calls: total(({ searched }) => searched.calls),
        checks,
        ...linesIn(coverage),
        seconds,
      },
      findings: [...findings.values()].map(({ finding }) => finding).sort(byPlace),
      notes,
      contracts,
      coverage,
      setups: [...new Set(answers.map(([{ built }]) => built.setup))],
      ...(this.tested && { tests: this.tested.run }),
      ...(strict && { strict }),
      ...verdict,
      out: folder,
      interrupted,
    };
  }
}
