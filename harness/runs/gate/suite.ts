/** The cases with which a gate starts: every pair of the table, short Yul programs, and those of `seeds/suite.json`, which reach the compiler's other blocks. */

import { z } from 'zod';
import { type Pipeline, pipelines, usesIr } from '../../../generators/dialect/targets.ts';
import { basicTypes, placePacks } from '../../../generators/table/walk.ts';
import { readJson } from '../../io/files.ts';
import { packagePath } from '../../io/package.ts';
import { packsOf, strands, turnSchema } from '../../kinds/common/shares.ts';
import type { CaseOrder } from '../cases/outcome.ts';

export const stopSchema = turnSchema.extend({ pipeline: z.enum(pipelines) });
/** A case, by its place in a strand, and the one pipeline under which it is compiled. */
export type Stop = z.infer<typeof stopSchema>;

/** All cases of the suite are drawn with this seed. */
export const suiteSeed = 0;

/** The last pack of places, and the last of all. */
const meetingsAfter = [basicTypes.length + placePacks.length - 1, packsOf.screen - 1];

/** A helper that shares its name shows only in a contract with both of its users. They join a pack of the basics under IR. */
export function isMeeting({ strand, position, pipeline }: Stop): boolean {
  return strand === 'walk' && position < basicTypes.length && usesIr(pipeline);
}

/** Each pack is compiled by the legacy generator, and as far as its IR. */
export const pairStops: Stop[] = Array.from({ length: packsOf.screen }, (_, position): Stop[] => [
  ...(position < packsOf.walk ? [{ strand: 'walk', position, pipeline: 'legacy' } as const] : []),
  { strand: 'screen', position, pipeline: 'ir' },
  ...meetingsAfter.flatMap((last, pack): Stop[] =>
    last === position ? [{ strand: 'walk', position: pack, pipeline: 'ir' }] : [],
  ),
]).flat();

/** The optimisers see none of the pairs, so each gets the start of the walk of short Yul programs. */
const shortStops: Stop[] = Array.from({ length: 128 }, (_, position): Stop[] => [
  { strand: 'short', position, pipeline: 'legacy-opt' },
  { strand: 'short', position, pipeline: 'ir-opt' },
]).flat();

/** Where a gate lacks a pipeline, the first of these that it has stands in. */
const standIns: Record<Pipeline, Pipeline[]> = {
  legacy: ['legacy-opt'],
  'legacy-opt': [],
  ir: ['ir-opt', 'ssa'],
  'ir-opt': ['ssa', 'legacy-opt'],
  ssa: [],
};

/** The lists are spread through each other, so that a gate meets each sort of case early. */
export function suiteUnder(own: Pipeline[]): Stop[] {
  const { cases } = readJson(packagePath('seeds', 'suite.json'), z.object({ cases: stopSchema.array() }), 1);
  return [pairStops, cases, shortStops]
    .flatMap((stops) => stops.map((stop, index) => ({ stop, place: index / stops.length })))
    .sort((a, b) => a.place - b.place)
    .flatMap(({ stop }) => {
      const pipeline = [stop.pipeline, ...standIns[stop.pipeline]].find((each) => own.includes(each));
      return pipeline ? { ...stop, pipeline } : [];
    });
}

/** All that decides the case at a stop, beside the run's settings. */
export function drawAt(
  { pipeline, ...turn }: Stop,
  seed: number,
): Pick<CaseOrder, 'kind' | 'turn' | 'pipeline' | 'seed' | 'drawnAs'> {
  return { kind: strands[turn.strand], turn, pipeline, seed, drawnAs: turn.position };
}
