/**
 * A Yul case as a file in the form of solc's Yul tests. Those have no place for inputs or for settings of the
 * optimiser, so comments state them.
 */
import { z } from 'zod';
import { stepNames } from '../../dialect/optimiser.ts';
import { MalformedTest } from '../isoltest/format.ts';
import { evmRestriction } from '../isoltest/parse.ts';
import { type YulCall, type YulCase, type YulSetting, yulCallSchema, yulSettingSchema } from './case.ts';
import { parseYul } from './parse.ts';

/** No input at all, and small words that can serve as conditions, slots and pointers. */
const usualCalls: YulCall[] = [[], [1, 2, 3, 4], [0, 64, 0, 1], [32, 32, 1, 0], [2, 0, 96, 33]].map(
  (words) => ({
    data: words.map((word) => word.toString(16).padStart(64, '0')).join(''),
  }),
);

/** As the folders of solc's yulOptimizerTests spell it. */
function testNameOf(step: string): string {
  return (stepNames[step] ?? 'fullSuite').replace(/^SSA|^./, (start) => start.toLowerCase());
}

/** Reads the comments `// key: value` with `read`, whose errors get their line. */
function commented<T>(text: string, key: string, read: (value: string) => T): T[] {
  return text.split(/\r\n?|\n/).flatMap((line, index) => {
    if (!line.startsWith(`// ${key}:`)) return [];
    try {
      return [read(line.slice(key.length + 4).trim())];
    } catch (error) {
      const cause =
        error instanceof z.ZodError ? z.prettifyError(error).replaceAll('\n', ' ') : (error as Error).message;
      throw new MalformedTest(`${key}: ${cause}`, { line: index + 1, column: key.length + 6 });
    }
  });
}

/** Throws `MalformedTest`. A test of one optimiser step runs under the default sequence, and under that step. */
export function parseYulFile(text: string): YulCase {
  const program = parseYul(text);
  const settings = commented(text, 'optimiser', (json) => yulSettingSchema.parse(JSON.parse(json)));
  const calls = commented(text, 'call', (json) => yulCallSchema.parse(JSON.parse(json)));
  const [name] = commented(text, 'step', String);
  const step = Object.keys(stepNames).find((each) => testNameOf(each) === name);
  const usual: YulSetting[] = [{}, ...(step ? [{ sequence: step }, { sequence: `xa${step}Vcujmu` }] : [])];
  const [evmVersion] = commented(text, 'EVMVersion', (value) => {
    const { evmVersion: restriction, unsupported } = evmRestriction(value);
    if (unsupported) throw new Error(unsupported);
    return restriction;
  });
  const [knownBug] = commented(text, 'knownBug', String);
  return {
    program,
    settings: settings.length > 0 ? settings : usual,
    calls: calls.length > 0 ? calls : usualCalls,
    ...(evmVersion && { evmVersion }),
    ...(knownBug && { knownBug }),
  };
}

/** `source` is the printed program. isoltest fills in the expected code once the step is right. */
export function printYulFile(
  source: string,
  { settings, calls, evmVersion, knownBug }: YulCase,
  remarks: string[] = [],
): string {
  const lastStep = settings[0]?.sequence?.replace(/\W/g, '').at(-1) ?? '';
  const comments = [
    ...remarks,
    ...(knownBug ? [`knownBug: ${knownBug}`] : []),
    ...settings.map((setting) => `optimiser: ${JSON.stringify(setting)}`),
    ...calls.map((call) => `call: ${JSON.stringify(call)}`),
  ];
  const footer = [
    ...(evmVersion ? ['====', `EVMVersion: ${evmVersion.comparator}${evmVersion.name}`] : []),
    '----',
    `step: ${testNameOf(lastStep)}`,
    '',
  ];
  const lines = (texts: string[]): string =>
    texts.map((text) => `${`// ${text.replace(/\s+/g, ' ')}`.trimEnd()}\n`).join('');
  return `${lines(comments)}${source}${lines(footer)}`;
}
