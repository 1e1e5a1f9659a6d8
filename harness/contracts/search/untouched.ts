/** A finding must rest on the compiler that the project's owner uses, and a large project is built on a rewritten one. */

import type { Contract } from '../../../oracles/script.ts';
import { isFinding } from '../../../reports/contracts.ts';
import { type Configuration, configurationName } from '../../compilers/matrix.ts';
import type { MeteredCompilers } from '../../compilers/metered.ts';
import type { Unit } from '../project/units.ts';
import { type Build, buildPlain, contractIn, isLarge, neededBy } from './build.ts';
import { type ContractBuilds, type Reported, unconfirmed } from './messages.ts';

/** Gives a function that leaves a finding as it is if the untouched compilers give the same code, and else makes it a note. */
export function onUntouched(
  compilers: MeteredCompilers,
  matrix: Configuration[],
  { unit, builds, contract }: ContractBuilds & { unit: Unit },
): (reported: Reported) => Reported {
  const answers = new Map<Build, boolean>();
  const isOtherwise = (build: Build): boolean => {
    const configuration = matrix.find((each) => configurationName(each) === build.configuration);
    if (!configuration) return false;
    const needed = neededBy(build, contractIn(build, contract) as Contract);
    const again = buildPlain(compilers, unit, { ...configuration, untouched: true }, needed);
    return (
      again.status !== 'compiled' ||
      needed.some((each) => contractIn(again, each)?.bytecode !== each.bytecode)
    );
  };
  const differs = (build: Build): boolean => {
    if (!answers.has(build)) answers.set(build, isOtherwise(build));
    return answers.get(build) === true;
  };
  return (reported) => {
    const { outcomes } = reported.alert;
    const involved = builds.filter(({ configuration }) => !outcomes || configuration in outcomes);
    return isFinding(reported.alert) && isLarge(unit) && involved.some(differs)
      ? unconfirmed(reported, 'the untouched compiler gives other code for this contract alone')
      : reported;
  };
}
