/** Whether a configuration is still on its side of a fault: wrong if it was wrong, and otherwise not. */

import { type Signature, shows } from '../../../oracles/signature.ts';
import { isRight, type Verdict } from '../../../oracles/verdict.ts';
import { type Configuration, configurationName } from '../../compilers/matrix.ts';
import { EnvironmentError } from '../../io/errors.ts';
import type { CaseKind } from '../../kinds/common/kind.ts';
import type { Tools } from '../../kinds/common/tools.ts';
import type { Fault } from './draft.ts';

/** An expectation means something only while another configuration meets it. */
export function needsWitness({ kind }: Signature): boolean {
  return kind === 'failed-expectation';
}

export async function defectorAmong(
  kind: CaseKind,
  { testCase, signature }: Fault,
  configurations: Configuration[],
  tools: Tools,
): Promise<Configuration | undefined> {
  for (const configuration of configurations) {
    try {
      const [verdict] = (await kind.examine(testCase, [configuration], tools)) as [Verdict];
      const isRightSide = needsWitness(signature) ? isRight(verdict) : !shows(verdict, signature);
      const { skips = signature.despite } = configuration;
      const mustShow =
        signature.wrong.includes(configurationName(configuration)) && skips === signature.despite;
      if (!(mustShow ? shows(verdict, signature) : isRightSide)) return configuration;
    } catch (error) {
      // A reducer may leave a program that the model or the printer cannot make sense of.
      if (error instanceof EnvironmentError) throw error;
      return configuration;
    }
  }
  return undefined;
}
