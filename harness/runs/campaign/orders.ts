/** Decides of which kind each case of a run is, and what it starts from. */

import type { z } from 'zod';
import { seededDice } from '../../../generators/arbitraries/dice.ts';
import { versionRank } from '../../../generators/dialect/targets.ts';
import { UsageError } from '../../io/errors.ts';
import { isFinding, type programSchema } from '../../kinds/common/guide.ts';
import { type CaseKind, seedOfCase } from '../../kinds/common/kind.ts';
import { strands, turnOf } from '../../kinds/common/shares.ts';
import { mutateKind } from '../../kinds/mutate/kind.ts';
import { allKinds } from '../../kinds/registry.ts';
import type { Plan } from '../../store/checkpoint.ts';
import type { CaseOrder } from '../cases/outcome.ts';

export type CorpusProgram = z.infer<typeof programSchema>;

export function orderOf(
  { seed, mode, bytecode, common, known, versions, pipeline, tableStart }: Plan,
  programs: CorpusProgram[],
  number: number,
): CaseOrder {
  const dice = seededDice(seedOfCase(seed, -1 - number));
  // The first version is soldiff's own. A case that must suit every release must suit the oldest.
  const all = versions.slice(1).map((version) => version.replace(/[-+].*/, ''));
  const releases = common ? all.sort((a, b) => versionRank(a) - versionRank(b)).slice(0, 1) : all;
  const ownOf = ({ extension = 'sol' }: CaseKind): CorpusProgram[] =>
    programs.filter(({ path }) => !isFinding(path) && path.toLowerCase().endsWith(`.${extension}`));
  const takes = (kind: CaseKind): boolean => {
    const share =
      kind.share?.(mode, releases, { number, hasCorpus: ownOf(kind).length > 0, pipelines: pipeline }) ?? 0;
    return share >= 1 || (share > 0 && dice.chance(share));
  };
  const turn = turnOf(number, mode, {
    releases,
    pipelines: pipeline,
    hasCorpus: ownOf(mutateKind).length > 0,
  });
  const isOwn = ({ name, modes = {} }: CaseKind): boolean =>
    turn ? name === strands[turn.strand] : Object.hasOwn(modes, mode);
  const kind = allKinds().findLast(takes) ?? allKinds().find(isOwn);
  if (!kind) throw new UsageError(`No kind of case draws case ${number} in the mode ${mode}.`);
  const order = { number, kind: kind.name, seed, mode, bytecode, common, known, tableStart, turn };
  const own = ownOf(kind);
  const isFromCorpus =
    own.length > 0 && turn?.strand !== 'short' && dice.chance(kind.corpusShare?.(mode) ?? 0);
  return isFromCorpus ? { ...order, program: dice.pick(own) } : order;
}
