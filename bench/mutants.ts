/**
 * Scores soldiff on broken compilers, beside solc's semantic tests. A mutant is the newest release with one line of
 * one Yul helper changed. Each side gets the same CPU time for a mutant, and spends it on the programs whose IR has
 * that line, the smallest first. docs/benchmarks.md has the method and the results.
 */

import { readFileSync } from 'node:fs';
import { Command, Option } from 'commander';
import { z } from 'zod';
import { type Cell, written } from '../generators/table/cells.ts';
import { Walk } from '../generators/table/walk.ts';
import { duration, list, wholeNumber } from '../harness/commands/options/values.ts';
import type { StandardInput } from '../harness/compilers/input.ts';
import { buildMatrix, type Configuration, targetOf } from '../harness/compilers/matrix.ts';
import { MeteredCompilers } from '../harness/compilers/metered.ts';
import { createEthereumJsEngine } from '../harness/evm/ethereumjs.ts';
import { packagePath } from '../harness/io/package.ts';
import type { CaseKind } from '../harness/kinds/common/kind.ts';
import { toolsWith } from '../harness/kinds/common/tools.ts';
import { caseDrawer, numberedCase } from '../harness/kinds/generated/draw.ts';
import { inputOf } from '../harness/kinds/generated/examine.ts';
import { generatedKind } from '../harness/kinds/generated/kind.ts';
import { placedOn, testOf } from '../harness/kinds/table/examine.ts';
import { tableKind } from '../harness/kinds/table/kind.ts';
import { inputFor, targetFor } from '../harness/kinds/written/applicability.ts';
import { collectTests } from '../harness/kinds/written/files.ts';
import { writtenKind } from '../harness/kinds/written/kind.ts';
import { firstFault, type Verdict } from '../oracles/verdict.ts';
import { addCounts } from '../reports/counts.ts';
import { Subject } from './mutants/subject.ts';
import { type Mutant, mutantsOf, type Template, withoutComment } from './mutants/templates.ts';

interface Settings {
  tests?: string;
  half: 'development' | 'report';
  split: number;
  programs: number;
  seed: number;
  time: number;
  only?: string[];
  shard?: string;
}

interface Sample {
  kind: CaseKind;
  testCase: unknown;
  /** The lines of helpers that its IR has, by their marks. */
  marks: Set<string>;
  /** Of its IR. */
  size: number;
}

/** `broken`: the mutant gives no valid Yul, which any program shows. */
type Fate = 'caught' | 'survived' | 'unmet' | 'broken';

const cellsPerSample = 6;
const labelsSchema = z.record(z.string(), z.string());

function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

class Arena {
  readonly subject: Subject;
  private readonly configuration: Configuration;
  private readonly engine = createEthereumJsEngine();
  /** Whether a sample passes on the unbroken compiler. Only then does its failure count. */
  private readonly passes = new Map<Sample, boolean>();

  constructor(configuration: Configuration) {
    this.configuration = configuration;
    this.subject = new Subject(configuration.compiler.path);
  }

  markOf({ template, line }: Pick<Mutant, 'template' | 'line'>): string {
    return (this.subject.templates.indexOf(template) * 200 + line).toString(36);
  }

  /** A comment at the end of each line that has mutants shows in the IR of the programs that meet it. */
  marked(mutants: Mutant[]): Map<Template, string[]> {
    const marked = new Map<Template, string[]>();
    for (const { template, line } of mutants) {
      const lines =
        marked.get(template) ?? template.lines.map((each) => withoutComment(each).replaceAll(', ', ','));
      const mark = `//#${this.markOf({ template, line })}`;
      marked.set(template, lines[line]?.endsWith(mark) ? lines : lines.with(line, lines[line] + mark));
    }
    return marked;
  }

  sampleOf(kind: CaseKind, testCase: unknown, input: StandardInput): Sample {
    const settings = {
      ...input.settings,
      debug: { ...input.settings.debug, debugInfo: [] },
      outputSelection: { '*': { '*': ['ir'] } },
    };
    const ir = this.subject.output({ ...input, settings });
    if (ir.includes('not found in template')) throw new Error(`A mark broke a helper: ${ir.slice(0, 500)}`);
    return {
      kind,
      testCase,
      size: ir.length,
      marks: new Set(Array.from(ir.matchAll(/\/\/#(\w+)/g), ([, mark]) => mark as string)),
    };
  }

  async fateOf(mutant: Mutant, samples: Sample[], seconds: number): Promise<Fate> {
    const { template, line, text } = mutant;
    const meeting = samples
      .filter(({ marks }) => marks.has(this.markOf(mutant)))
      .sort((a, b) => a.size - b.size);
    let spent = 0;
    for (const sample of meeting) {
      if (spent >= seconds) break;
      const start = cpuSeconds();
      const verdict = await this.verdictOf(sample, new Map([[template, template.lines.with(line, text)]]));
      spent += cpuSeconds() - start;
      if (firstFault(verdict) && (await this.passesUnbroken(sample)))
        return verdict.status === 'no-code' ? 'broken' : 'caught';
    }
    return meeting.length > 0 ? 'survived' : 'unmet';
  }

  private async passesUnbroken(sample: Sample): Promise<boolean> {
    if (!this.passes.has(sample))
      this.passes.set(sample, !firstFault(await this.verdictOf(sample, new Map())));
    return this.passes.get(sample) as boolean;
  }

  /** The tools are new each time, since they remember compilations by their input. */
  private async verdictOf({ kind, testCase }: Sample, changed: Map<Template, string[]>): Promise<Verdict> {
    const { subject, engine, configuration } = this;
    subject.change(changed);
    const [verdict] = await kind.examine(
      testCase,
      [configuration],
      toolsWith({ compilers: new MeteredCompilers(subject), engine }),
    );
    return verdict as Verdict;
  }
}

function isChosen({ id }: Mutant, { half, split, only, shard = '1/1' }: Settings): boolean {
  const number = Number.parseInt(id.slice(-7), 16);
  const [own = 1, count = 1] = shard.split('/').map(Number);
  return (
    (only?.includes(id) ?? (number >> split) % 2 === Number(half === 'report')) &&
    (number >> 16) % count === own - 1
  );
}

function describe({ id, template: { lines }, line, text }: Mutant): string {
  const head = lines.find((each) => each.startsWith('function '));
  return `${id} in ${head} line ${line}: ${lines[line]} => ${text.startsWith('//') ? 'nothing' : text}`;
}

async function main(settings: Settings): Promise<void> {
  const [configuration] = (await buildMatrix({ solc: ['latest'], pipeline: ['ir'] })) as [Configuration];
  const arena = new Arena(configuration);
  const all = arena.subject.templates.flatMap(mutantsOf);
  const mutants = all.filter((mutant) => isChosen(mutant, settings));
  const labels = labelsSchema.parse(
    JSON.parse(readFileSync(packagePath('bench', 'mutants', 'unshowable.json'), 'utf8')),
  );
  const target = targetOf(configuration, {});
  const draw = caseDrawer([target]);

  arena.subject.change(arena.marked(mutants));
  const generated = Array.from({ length: settings.programs }, (_, number) => {
    const testCase = numberedCase(draw, settings.seed, number);
    return arena.sampleOf(
      generatedKind,
      testCase,
      inputOf(testCase, targetOf(configuration, testCase.tuning)),
    );
  });
  // Small packs, so that the time for a mutant goes to the cells that have its line. A cell that is refused would leave no IR.
  const isSure = (cell: Cell): boolean => written(cell, target)?.writer.isDoubtful === false;
  for (const pack of new Walk(target, settings.seed).pairPacks.map((cells) => cells.filter(isSure)))
    for (let start = 0; start < pack.length; start += cellsPerSample) {
      const testCase = { seed: settings.seed + start, cells: pack.slice(start, start + cellsPerSample) };
      generated.push(
        arena.sampleOf(
          tableKind,
          testCase,
          inputFor(testOf(placedOn(testCase, target), target).test, target),
        ),
      );
    }
  const tests = collectTests(settings.tests ? [settings.tests] : []).files.flatMap(({ testCase }) => {
    const own = targetFor(testCase, configuration);
    return 'needs' in own ? [] : arena.sampleOf(writtenKind, testCase, inputFor(testCase, own));
  });

  const counts = {
    mutants: 0,
    broken: 0,
    unshowable: 0,
    soldiff: 0,
    tests: 0,
    onlySoldiff: 0,
    onlyTests: 0,
    mislabelled: 0,
  };
  for (const mutant of mutants) {
    const own = await arena.fateOf(mutant, generated, settings.time);
    const theirs = own === 'broken' ? own : await arena.fateOf(mutant, tests, settings.time);
    if (theirs === 'broken') {
      counts.broken++;
      continue;
    }
    const [byOwn, byTheirs, label] = [own === 'caught', theirs === 'caught', labels[mutant.id]];
    addCounts(counts, {
      mutants: 1,
      unshowable: Number(!!label && !byOwn && !byTheirs),
      mislabelled: Number(!!label && (byOwn || byTheirs)),
      soldiff: Number(byOwn),
      tests: Number(byTheirs),
      onlySoldiff: Number(byOwn && !byTheirs),
      onlyTests: Number(byTheirs && !byOwn),
    });
    if (!byOwn)
      console.log(
        `${own}, tests: ${theirs}; ${describe(mutant)}${label ? `\n  cannot be shown: ${label}` : ''}`,
      );
  }
  console.log(`
${counts.mutants} mutants of ${all.length}, without ${counts.broken} that give no valid Yul. ${counts.unshowable} are model-labelled as not showable, and ${counts.mislabelled} more have that label but were caught.
soldiff, on ${generated.length} programs: ${counts.soldiff} caught, ${counts.onlySoldiff} of them alone
semantic tests, ${tests.length} files: ${counts.tests} caught, ${counts.onlyTests} of them alone
${settings.time} CPU seconds for each mutant and side; ${Math.round(cpuSeconds())} in all`);
}

await new Command('bench:mutants')
  .option('--tests <DIR>', "solc's semantic tests; without them only soldiff is scored")
  .addOption(
    new Option('--half <HALF>', 'the mutants to develop on, or those to report')
      .choices(['development', 'report'])
      .default('development'),
  )
  .option('--split <N>', "the bit of a mutant's id, up to 15, that decides its half", wholeNumber, 0)
  .option(
    '--programs <N>',
    'random programs to choose from, beside the pairs of the table',
    wholeNumber,
    1000,
  )
  .option('--seed <N>', 'their seed', wholeNumber, 1)
  .option('--time <T>', 'CPU time for each mutant and side', duration, 5)
  .option('--only <A,B>', 'only the mutants with these ids', list)
  .option('--shard <I/N>', 'only every Nth mutant')
  .action(main)
  .parseAsync();
