/** The commands that run campaigns, and the one that reports on them. */

import { type Command, Option } from 'commander';
import { renderConform } from '../../reports/conformance.ts';
import { renderContracts } from '../../reports/contracts-terminal.ts';
import type { AnySummary } from '../../reports/formats/report.ts';
import { renderGate } from '../../reports/gate.ts';
import { count, renderFuzz, renderHeadline, renderProgress } from '../../reports/terminal.ts';
import { fuzz } from '../commands/fuzz.ts';
import { gate } from '../commands/gate.ts';
import { renderReport, report } from '../commands/report.ts';
import { worker } from '../commands/worker.ts';
import { allModes } from '../kinds/registry.ts';
import type { RunOptions } from '../runs/campaign/options.ts';
import { reportFormats } from '../store/reports.ts';
import {
  duration,
  engineOption,
  examples,
  list,
  percentage,
  shard,
  wholeNumber,
  withCommonFlags,
  withMatrixFlags,
  withPoolFlags,
  withTargetFlags,
} from './flags.ts';
import { interruption, note, show, status } from './output.ts';

function watchers(): RunOptions {
  return {
    signal: interruption(),
    onProgress: note,
    onStats: (stats, findings) => status(renderProgress(stats, findings)),
  };
}

export function addFuzz(program: Command): void {
  withPoolFlags(
    withMatrixFlags(
      program
        .command('fuzz')
        .description('generate programs, compile and run them, and shrink what goes wrong'),
    ),
  )
    .option('--seed <N>', 'the same seed and compilers give the same cases', wholeNumber)
    .option('--programs <N>', 'stop after this many programs', wholeNumber)
    .option('--time <T>', 'start no program after this long; 60s if nothing else ends the run', duration)
    .addOption(
      new Option(
        '--mode <name>',
        'what to generate; sweep runs all operand pairs of each 8-bit operator',
      ).choices([...allModes().keys()]),
    )
    .option(
      '--corpus <A,B>',
      'folders of earlier findings to run first, or of programs to rewrite; an empty one keeps new findings',
      list,
    )
    .option('--shard <i/n>', 'do only the ith of every n cases', shard)
    .option('--resume [DIR]', 'go on with the run in DIR, in --out, or else the newest')
    .option('--queue <URL>', 'hand the cases to the workers on this Redis server')
    .option('--no-bytecode', 'leave out the bytecode oracles')
    .option('--no-known', 'count known bugs as findings too')
    .addHelpText(
      'after',
      examples(
        'fuzz --time 10m',
        'fuzz --solc 0.4.24 --no-known --time 2m',
        'fuzz --solc ./build/solc --pipeline ir,ir-opt --seed 7 --programs 500',
        'fuzz --time 5h --corpus corpus --seed 20 --shard 1/4 --out night-1 --resume',
      ),
    )
    .action(async ({ time, compileTimeout, json, ...flags }) => {
      const summary = await fuzz({
        ...flags,
        ...watchers(),
        seconds: time,
        compileTimeoutSeconds: compileTimeout,
        onFinding: (finding) => note(renderHeadline(finding)),
      });
      show(summary, json, renderFuzz);
    });
}

export function addGate(program: Command): void {
  withPoolFlags(
    withTargetFlags(program.command('gate').description('pass or fail a compiler by what is new in it')),
  )
    .argument('[PATH...]', 'further semantic tests, contracts or stored findings, or folders of them')
    .option('--baseline <X>', 'the compiler that is trusted: a release or a path')
    .option('--candidate <Y>', 'the compiler to judge')
    .option('--seed <N>', 'of the generated programs (default: 1)', wholeNumber)
    .option('--programs <N>', 'how many programs to generate (default: 30)', wholeNumber)
    .option('--time <T>', 'generate programs for this long instead', duration)
    .option('--corpus <A,B>', 'folders of stored findings to run too', list)
    .option('--no-corpus', "leave out soldiff's own corpus and regression cases")
    .option('--max-gas-growth <P>', 'fail if gas grows by more, such as 2%', percentage)
    .option('--max-size-growth <P>', 'fail if code grows by more', percentage)
    .option('--queue <URL>', 'hand the cases to the workers on this Redis server')
    .option('--no-bytecode', 'leave out the bytecode oracles')
    .addHelpText(
      'after',
      examples(
        'gate --baseline 0.8.38 --candidate 0.8.39',
        'gate --baseline latest --candidate ./build/solc --time 20m --max-gas-growth 1% test/semanticTests',
      ),
    )
    .action(async (paths, { time, compileTimeout, json, ...flags }) => {
      const onFile = (done: number, total: number): void => status(`${done} of ${total} files`);
      show(
        await gate({
          ...flags,
          ...watchers(),
          paths,
          seconds: time,
          compileTimeoutSeconds: compileTimeout,
          onFile,
        }),
        json,
        renderGate,
      );
    });
}

export function addWorker(program: Command): void {
  withCommonFlags(program.command('worker').description('do the cases of runs on a queue, until interrupted'))
    .option('--queue <URL>', 'the Redis server; its password may be in SOLDIFF_REDIS_PASSWORD')
    .option('--solc <A,B>', 'the local builds that jobs may use; releases are fetched as needed', list)
    .option('--workers <N>', 'worker threads; by default one per core, at most 8', wholeNumber)
    .addOption(engineOption())
    .addHelpText(
      'after',
      examples('worker --queue redis://host:6379', 'worker --queue redis://host:6379 --solc ./build/solc'),
    )
    .action(async ({ json, ...flags }) =>
      show(
        await worker({ ...flags, signal: interruption(), onProgress: note }),
        json,
        ({ stats }) => `${count(stats.programs, 'program')} done, ${count(stats.refused, 'job')} refused`,
      ),
    );
}

function renderAny(summary: AnySummary): string {
  if (summary.command === 'fuzz') return renderFuzz(summary);
  if (summary.command === 'gate') return renderGate(summary);
  return summary.command === 'conform' ? renderConform(summary) : renderContracts(summary);
}

export function addReport(program: Command): void {
  withCommonFlags(program.command('report').description('merge runs and render them'))
    .argument('<DIR...>', 'runs, or folders of runs')
    .addOption(
      new Option('--format <name>', 'print this instead of text').choices([
        ...Object.keys(reportFormats),
        'json',
      ]),
    )
    .option('--out <DIR>', 'write the merged run there, with every report')
    .option('--corpus <A,B>', 'add the merged findings to this corpus', list)
    .addHelpText(
      'after',
      examples(
        'report shards --out night',
        'report .soldiff/<run> --format markdown >> "$GITHUB_STEP_SUMMARY"',
      ),
    )
    .action(async (paths, { json, format, ...flags }) => {
      const summary = await report({ ...flags, paths });
      show(summary, json || format === 'json', () =>
        format ? renderReport(summary, format).trimEnd() : summary.runs.map(renderAny).join('\n\n'),
      );
    });
}
