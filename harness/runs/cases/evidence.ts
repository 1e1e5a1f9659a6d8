/** Gathers what a bug report shows: the compiler's input, and its code on either side of the part at fault. */

import { concernsCompilation } from '../../../oracles/kinds.ts';
import { firstFault, type Verdict } from '../../../oracles/verdict.ts';
import type { Result } from '../../../reports/finding.ts';
import type { Evidence } from '../../../reports/triage/issue.ts';
import { alsoAsking, type StandardInput } from '../../compilers/input.ts';
import type { Configuration } from '../../compilers/matrix.ts';
import type { Tools } from '../../kinds/common/tools.ts';
import { type KindReference, loadKind } from '../../kinds/registry.ts';
import { defineTask } from '../../workers/task.ts';
import { blame, type Culprit } from './culprit.ts';
import { draftOf, type Fault } from './draft.ts';

/** Source locations differ without the code doing so. */
function withoutComments(code: string): string {
  return code
    .replace(/\/\*[\s\S]*?\*\/|\/\/\/.*/g, '')
    .replace(/^\s*\n/gm, '')
    .replace(/ +$/gm, '');
}

function sidesOf(
  { sides }: Culprit,
  input: StandardInput,
  configuration: Configuration,
  { compilers }: Tools,
): Evidence['sides'] {
  const isYulStep = sides?.[0].yulDetails !== undefined || sides?.[0].yul === false;
  const output =
    isYulStep && (input.language === 'Yul' || input.settings.viaIR) ? 'irOptimized' : 'evm.assembly';
  const [before, after] = (sides ?? []).map((details) => {
    const compilation = compilers.compile({ ...configuration, details }, alsoAsking(input, [output]));
    const all = compilation.status === 'compiled' ? compilation.all : [];
    return withoutComments(
      all.map((each) => (output === 'irOptimized' ? each.irOptimized : each.assembly) ?? '').join('\n'),
    );
  });
  return before
    ? { language: output === 'irOptimized' ? 'yul' : 'asm', before, after: after || undefined }
    : undefined;
}

/** What takes the part at fault out of a configuration. */
export type Cure = Pick<Configuration, 'skips' | 'details'>;

function cureOf({ steps, sides }: Culprit): Cure | undefined {
  return steps ? { skips: steps.join('') } : sides && { details: sides[0] };
}

/** On the last of the configurations, all of which are wrong. Gives nothing if the fault does not show there. */
async function gather(
  { kind: reference, fault }: { kind: KindReference; fault: Fault },
  wrong: Configuration[],
  tools: Tools,
): Promise<(Evidence & { cure?: Cure }) | undefined> {
  const kind = await loadKind(reference);
  const { testCase, signature } = fault;
  const configuration = wrong.at(-1) as Configuration;
  const verdicts = await kind.examine(testCase, [configuration], tools);
  const draft = draftOf(kind, testCase, verdicts, signature);
  if (!draft) return undefined;
  const text = draft.files['input.json'];
  const input: StandardInput | undefined = text && JSON.parse(text);
  const culprit = await blame(kind, fault, wrong, tools);
  return {
    result: { ...(draft.results[0] as Result), longVersion: configuration.compiler.longVersion },
    program:
      draft.files['test.yul'] ??
      (concernsCompilation(draft.kind) ? undefined : draft.files['semantic-test.sol']) ??
      draft.source,
    language: kind.extension === 'yul' ? 'yul' : 'solidity',
    inputs: firstFault(verdicts[0] as Verdict)?.inputs ?? (input ? [input] : []),
    culprit: culprit?.part,
    cure: culprit && cureOf(culprit),
    sides: culprit && input && sidesOf(culprit, input, configuration, tools),
  };
}

export const evidenceTask = defineTask(import.meta.url, gather);
