/** The work of `audit` on one contract, inside a worker. */

import { usesIr } from '../../../generators/dialect/targets.ts';
import type { Tools } from '../../kinds/common/tools.ts';
import { nomineesFor } from '../affected/nominees.ts';
import { Referee } from '../diff/referee.ts';
import { type Recipe, Variants } from '../diff/variants.ts';
import type { Build } from '../search/build.ts';
import { withFoundryTest } from '../search/foundry-test.ts';
import type { ContractBuilds, Judge } from '../search/messages.ts';
import { Recorder } from '../search/recorder.ts';
import { stage } from '../search/stage.ts';
import { type Subject, subjectOf } from '../search/subject.ts';
import { Auditor } from './auditor.ts';
import { Paired, type PairedState } from './shipped.ts';

export function withAuditor<T>(
  { engine, compilers }: Tools,
  request: ContractBuilds & Recipe,
  work: (judge: Judge<PairedState>) => Promise<T>,
): Promise<T> {
  const { traced, builds, contract, unit, matrix } = request;
  return engine.withChain(traced.target.evmVersion, async (chain) => {
    const subject = subjectOf(traced, contract) as Subject;
    const recorder = new Recorder(traced, subject.contract);
    const sandbox = await stage(chain, traced, traced, subject);
    const build = builds[0] as Build;
    const shipped = await stage(chain, build, traced, subject);
    const auditor = new Auditor(sandbox, recorder, subject);
    const variants = new Variants({
      compilers,
      matrix: matrix.flatMap((each) => [each, { ...each, pipeline: traced.target.pipeline }]),
      unit,
      traced,
      builds: [build, traced],
      subject,
      chain,
    });
    const sides = { watched: { build: traced, sandbox }, shipped: { build, sandbox: shipped } };
    const isSuspect = nomineesFor(request, build, contract).some(({ bug }) => bug.needs.source);
    const referee = isSuspect ? new Referee(traced, build, build.target, subject) : undefined;
    const oracle = new Paired({ auditor, recorder, subject, variants, referee, ...sides });
    return work({
      oracle,
      subject,
      recorder,
      completed: async (reported) =>
        reported.alert.kind === 'difference' ? reported : withFoundryTest(subject, shipped, reported),
      answer(explored) {
        const warning = [explored.warning, ...warningsOn(request, subject)].filter(Boolean).join('; ');
        return {
          searched: {
            ...explored,
            ...(!explored.skipped && { checks: oracle.checks }),
            erc20: auditor.checksLedger,
            ...(warning && { warning }),
          },
          checks: explored.skipped ? 0 : explored.calls,
          lines: recorder.lines(),
        };
      },
    });
  });
}

function warningsOn({ traced, builds }: ContractBuilds, { definition }: Subject): (string | false)[] {
  const cut = (traced.cut ?? []).flatMap(({ name, contract }) =>
    !contract || definition.lineage.includes(contract) ? name : [],
  );
  const { target, configuration } = builds[0] as Build;
  return [
    usesIr(target.pipeline) !== usesIr(traced.target.pipeline) &&
      `${configuration} has another code generator and was not watched, so each call was compared with it`,
    cut.length > 0 && `not searched, as too deep in the stack without the optimiser: ${cut.join(', ')}`,
  ];
}
