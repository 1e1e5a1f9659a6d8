/** The features of a Yul case, under the names that they have in Solidity, so that one known bug covers both. */
import { collect, isYulExpression, isYulStatement } from '../syntax/walk.ts';
import type { YulCase } from '../syntax/yul/case.ts';
import { memoryOpcodes } from '../syntax/yul/opcodes.ts';
import { catalogue, type Feature, featureNames } from './catalogue.ts';
import type { Census } from './census.ts';
import { type Detector, type DetectorContext, partKind } from './detectors.ts';
import { hashesTwoLengths } from './patterns.ts';

function hasMutualRecursion({ program }: YulCase): boolean {
  const callees = new Map(
    collect(program, isYulStatement).flatMap((node) =>
      node.asm === 'function'
        ? [
            [
              node.name,
              collect(node.body, isYulExpression).flatMap((each) => (each.yul === 'call' ? each.name : [])),
            ] as const,
          ]
        : [],
    ),
  );
  return [...callees].some(([name, direct]) => {
    const reached = new Set(direct.filter((callee) => callee !== name));
    for (const callee of reached) for (const next of callees.get(callee) ?? []) reached.add(next);
    return reached.has(name);
  });
}

export function censusOfYul(testCase: YulCase, executed: ReadonlySet<object> = new Set()): Census {
  const { program, settings, evmVersion } = testCase;
  const [words, statements] = [collect(program, isYulExpression), collect(program, isYulStatement)];
  const variables = statements.flatMap((node) =>
    node.asm === 'let' ? node.names : node.asm === 'function' ? [...node.parameters, ...node.results] : [],
  );
  const ofWhole: Partial<Record<Feature, boolean>> = {
    'assembly:block': true,
    'assembly:allocated-memory': words.some(
      (node) => node.yul === 'opcode' && memoryOpcodes.some((name) => name === node.name),
    ),
    'assembly:hashes-of-two-lengths': hashesTwoLengths(program),
    'control:mutual-recursion': hasMutualRecursion(testCase),
    'control:many-locals': variables.length >= 12,
    'settings:runs': settings.some(({ runs }) => runs !== undefined),
    'settings:sequence': settings.some(({ sequence }) => sequence !== undefined),
    'settings:evm-version': evmVersion !== undefined,
  };
  const byKind = new Map<string | undefined, object[]>();
  for (const node of [...words, ...statements]) {
    const kind = partKind(node);
    if (!byKind.get(kind)?.push(node)) byKind.set(kind, [node]);
  }
  const among = (counts: (node: object) => boolean): Feature[] =>
    featureNames.filter(
      (feature) =>
        ofWhole[feature] ||
        [catalogue[feature]]
          .flat()
          .some(({ on, test }: Detector) =>
            byKind.get(on)?.some((node) => counts(node) && test(node as never, {} as DetectorContext)),
          ),
    );
  return {
    generated: among(() => true),
    executed: executed.size > 0 ? among((node) => executed.has(node)) : [],
  };
}
