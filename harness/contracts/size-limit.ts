/** soldiff's own chain takes code of any size, and a real one does not. */

import { type EvmVersion, evmAtLeast } from '../../generators/dialect/targets.ts';
import { isWrapperFile } from '../../generators/syntax/wrapper-names.ts';
import type { Contract } from '../../oracles/script.ts';
import type { Alert } from '../../reports/contracts.ts';
import { count } from '../../reports/text.ts';
import type { Built } from './prepare.ts';
import { shippedPipeline } from './project/settings.ts';
import { type Build, contractIn } from './search/build.ts';
import { type ContractName, subjectOf } from './search/subject.ts';

const runtimeLimit = 24_576;

export const overLimit = ', over the limit';

/** A chain that takes more runtime code takes twice as much creation code, as Ethereum does. */
const limits: {
  what: string;
  times: number;
  eip: number;
  since: EvmVersion;
  hexOf: (contract: Contract) => string;
}[] = [
  {
    what: 'runtime code',
    times: 1,
    eip: 170,
    since: 'byzantium',
    hexOf: ({ runtime }) => runtime?.bytecode ?? '',
  },
  { what: 'creation code', times: 2, eip: 3860, since: 'shanghai', hexOf: ({ bytecode }) => bytecode },
];

/** The builds that the user means to deploy: those that `--pipeline` names, or else the project's own. Loose files have none. */
export function isMeant({ unit }: Built, { pipeline }: { pipeline?: string[] }): (build: Build) => boolean {
  return ({ target }) =>
    Boolean(pipeline?.length) ||
    (unit.settings.origin !== undefined &&
      target.pipeline === shippedPipeline(unit.settings, target.version));
}

/** One alert for each limit that some build of the contract is over. A wrapper is soldiff's own, and never deployed. */
export function oversized(
  { builds, traced, unit }: Built,
  contract: ContractName,
  counts = (_: Build): boolean => true,
): Alert[] {
  const subject = subjectOf(traced, contract);
  if (!subject || isWrapperFile(contract.file)) return [];
  const { file, line, column, name } = subject.definition;
  return limits.flatMap(({ what, times, eip, since, hexOf }): Alert[] => {
    const bytes = times * (unit.maxCodeSize ?? runtimeLimit);
    const sizes = builds.flatMap((build) => {
      const own = contractIn(build, contract);
      return own ? { build, size: hexOf(own).length / 2 } : [];
    });
    const over = sizes.filter(
      ({ build, size }) => size > bytes && evmAtLeast(build.target.evmVersion, since),
    );
    if (!over.some(({ build }) => counts(build))) return [];
    const message = `under ${over.map(({ build }) => build.configuration).join(', ')}, the ${what} of ${name} is over ${count(bytes, 'byte')}, so it cannot be deployed (EIP-${eip})`;
    const outcomes = Object.fromEntries(
      sizes.map(({ build, size }) => [
        build.configuration,
        count(size, 'byte') + (over.some((each) => each.build === build) ? overLimit : ''),
      ]),
    );
    return [
      { key: `too-large ${eip} ${file} ${name}`, kind: 'too-large', file, line, column, message, outcomes },
    ];
  });
}
