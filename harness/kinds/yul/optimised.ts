/** Interprets the Yul that comes out of the optimiser, which tells its faults from those of the back end. */
import { isDeepStrictEqual } from 'node:util';
import { printYul } from '../../../generators/printer/yul.ts';
import type { YulCase } from '../../../generators/syntax/yul/case.ts';
import { parseYul } from '../../../generators/syntax/yul/parse.ts';
import { yulScriptOf } from '../../../oracles/yul/script.ts';
import type { Configuration } from '../../compilers/matrix.ts';
import { targetWithin } from '../common/evm-version.ts';
import type { Tools } from '../common/tools.ts';
import { settingFor, yulInput } from './input.ts';

/** Under the case's first setting. Gives nothing where the compiler gives none. */
export function optimisedYul(
  testCase: YulCase,
  configuration: Configuration,
  { compilers }: Pick<Tools, 'compilers'>,
): string | undefined {
  const target = targetWithin(testCase.evmVersion, configuration);
  if ('needs' in target) return undefined;
  const input = yulInput(printYul(testCase.program), target, settingFor(target, testCase.settings[0] ?? {}), [
    'irOptimized',
  ]);
  const compilation = compilers.compile(configuration, input);
  return compilation.status === 'compiled' ? compilation.all[0]?.irOptimized : undefined;
}

export function changesMeaning(
  testCase: YulCase,
  configuration: Configuration,
  tools: Pick<Tools, 'compilers'>,
): boolean | undefined {
  const [source, target] = [
    optimisedYul(testCase, configuration, tools),
    targetWithin(testCase.evmVersion, configuration),
  ];
  if (source === undefined || 'needs' in target) return undefined;
  const [before, after] = [testCase.program, parseYul(source)].map((program) => {
    const { steps } = yulScriptOf({ ...testCase, program }, target.evmVersion);
    return new Map(steps.map(({ step, expectation }) => [step, expectation]));
  }) as [Map<number, object>, Map<number, object>];
  for (const [step, expectation] of before) {
    if (!after.has(step)) return undefined;
    if (!isDeepStrictEqual(expectation, after.get(step))) return true;
  }
  return false;
}
