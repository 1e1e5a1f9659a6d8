/** The flags that several commands share, and how their values are read. */
import { type Command, InvalidArgumentError, Option } from 'commander';
import { pipelines } from '../../generators/dialect/targets.ts';

export function list(text: string, earlier: string[] = []): string[] {
  const items = text.split(',').map((item) => item.trim());
  if (items.includes('')) throw new InvalidArgumentError('Expected names separated by commas.');
  return [...earlier, ...items];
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

export function withMatrixFlags(command: Command): Command {
  return command
    .option('--solc <A,B>', 'releases, ranges, latest, or paths to a soljson.js or an executable', list)
    .option('--pipeline <A,B>', pipelines.join(', '), list)
    .option('--evm-version <V>', "the EVM version to compile for and run; by default each compiler's own")
    .addOption(new Option('--engine <name>', 'the EVM that runs the code').choices(['ethereumjs']))
    .option('--json', 'print one summary object on stdout and nothing else');
}

export function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  soldiff ${line}`).join('\n')}`;
}
