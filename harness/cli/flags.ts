/** The flags that several commands share, and how their values are read. */

import { type Command, InvalidArgumentError, Option } from 'commander';
import { pipelines } from '../../generators/dialect/targets.ts';
import type { Shard } from '../../reports/summary.ts';
import { engines } from '../evm/revm-binding.ts';

export function list(text: string, earlier?: string[]): string[] {
  const items = text.split(',').map((item) => item.trim());
  if (items.includes('')) throw new InvalidArgumentError('Expected names separated by commas.');
  return [...(earlier || []), ...items];
}

export function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text.trim())) throw new InvalidArgumentError('Expected a whole number, such as 42.');
  return Number(text);
}

const secondsPer: Record<string, number> = { ms: 0.001, s: 1, m: 60, min: 60, h: 3600, d: 86_400 };

/** Seconds, from forms such as `90`, `90s`, `10m` and `1h30m`. */
export function duration(text: string): number {
  const compact = text.toLowerCase().replace(/\s+/g, '');
  if (/^\d+(\.\d+)?$/.test(compact)) return Number(compact);
  const parts = [...compact.matchAll(/(\d+(?:\.\d+)?)(ms|min|[smhd])/g)];
  if (parts.length === 0 || parts.map(([whole]) => whole).join('') !== compact) {
    throw new InvalidArgumentError('Expected a duration, such as 90s, 10m or 1h30m.');
  }
  return parts.reduce(
    (sum, [, amount, unit]) => sum + Number(amount) * (secondsPer[unit as string] as number),
    0,
  );
}

export function percentage(text: string): number {
  if (!/^\d+(\.\d+)?\s*%?$/.test(text.trim()))
    throw new InvalidArgumentError('Expected a percentage, such as 2% or 0.5.');
  return Number.parseFloat(text);
}

export function shard(text: string): Shard {
  const [, index, count] = /^(\d+) *\/ *(\d+)$/.exec(text.trim()) ?? [];
  if (!index || !count) throw new InvalidArgumentError('Expected i/n, such as 1/4.');
  return { index: Number(index), count: Number(count) };
}

export function engineOption(): Option {
  return new Option(
    '--engine <name>',
    'the EVM for the read-only calls of fuzz and gate; naming revm downloads it (default: revm if installed)',
  ).choices(engines);
}

export function withCommonFlags(command: Command): Command {
  return command
    .option('--config <FILE>', 'read options from this file (default: soldiff.config.json, if it exists)')
    .option('--json', 'print only the summary on stdout, as one JSON object');
}

export function withTargetFlags(command: Command): Command {
  return withCommonFlags(command)
    .option('--pipeline <A,B>', `the code generators to test, of ${pipelines.join(', ')}`, list)
    .option('--evm-version <V>', "the EVM version to compile for and run on (default: each compiler's own)")
    .addOption(engineOption());
}

export function withMatrixFlags(command: Command): Command {
  return withTargetFlags(
    command.option(
      '--solc <A,B>',
      'the compilers: releases, ranges such as 0.8.10..0.8.15, latest, or paths to a soljson.js or an executable',
      list,
    ),
  );
}

export function withPoolFlags(command: Command): Command {
  return command
    .option('--workers <N>', 'number of worker threads (default: one per core, up to 8)', wholeNumber)
    .option(
      '--compile-timeout <T>',
      'abandon a compilation after this time (default: 60s, or 5m for audit and diff)',
      duration,
    )
    .option('--out <DIR>', 'write the run to this folder (default: a new folder under .soldiff/)');
}

export function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  soldiff ${line}`).join('\n')}`;
}

export function untouchedOption(): Option {
  return new Option(
    '--untouched',
    "run each soljson.js exactly as it is, without soldiff's faster rewriting of its WebAssembly",
  );
}

export function coverageOption(): Option {
  return new Option('--coverage', "count the basic blocks of the compiler that run, by solc's source file");
}

export function acceptedOption(): Option {
  return new Option('--accepted <FILE>', 'the file of accepted findings (default: soldiff.accepted.json)');
}
