/** The deployment and the calls of a case. */

import type { Call } from '../../syntax/case.ts';
import type { FunctionRef } from '../../syntax/identity.ts';
import { interfaceOf } from '../../syntax/inheritance.ts';
import {
  constructorOf,
  contractNamed,
  mainContract,
  plainRoutine,
  type Routine,
  routineIn,
} from '../../syntax/program.ts';
import { isValue, typesOf } from '../../syntax/types.ts';
import { type GeneratorContext, given } from '../context.ts';
import { anyCall } from './arguments.ts';
import { anyDamage } from './damage.ts';
import { makeRunnable } from './mending.ts';
import type { ModelStarter, Predictor } from './rehearsal.ts';
import { damagedCalls, edgeCalls, inputsFor, returningCall } from './steering.ts';

export interface Sequence {
  deployment: Call;
  calls: Call[];
}

const inputsPerFunction = 64;

/** A function of the main contract; for one that it lacks, such as `receive`, a stand-in without parameters. */
function mainRoutine(context: GeneratorContext, ref: FunctionRef): Routine {
  return routineIn(contractNamed(context.program, mainContract), ref) ?? plainRoutine(ref.name);
}

function entriesOf({ program }: GeneratorContext): Routine[] {
  return [...interfaceOf(program, contractNamed(program, mainContract)).values()].map(
    ({ routine }) => routine,
  );
}

function deployed(
  context: GeneratorContext,
  startModel: ModelStarter,
): { predict: Predictor; deployment: Call; lives: boolean } {
  const predict = startModel(context.program);
  const deployment = {
    ...returningCall(context, predict, mainRoutine(context, { name: 'constructor' })),
    sender: 0,
  };
  return { predict, deployment, lives: predict(deployment, { keep: true }).outcome === 'returns' };
}

/** Each group of functions runs one computation, so all of a group get the same inputs. */
export function pureSequence(
  context: GeneratorContext,
  startModel: ModelStarter,
  groups: FunctionRef[][],
): Sequence {
  const { predict, deployment } = deployed(context, startModel);
  const calls = groups.flatMap((group) => {
    const inputs = inputsFor(
      context,
      predict,
      group.map((ref) => mainRoutine(context, ref)),
      inputsPerFunction,
    );
    return group.flatMap((ref) => inputs.map(({ id: _, ...input }) => ({ ...input, ...ref })));
  });
  return { deployment, calls };
}

function nextCalls(context: GeneratorContext, predict: Predictor, routine: Routine): Call[] {
  const { dice, swarm } = context;
  return dice.produce([
    ['transaction:returning', 8, () => [returningCall(context, predict, routine)]],
    ['transaction:random', 2, () => [anyCall(context, routine)]],
    ['transaction:overflow-edge', 0.3, () => edgeCalls(context, predict, routine)],
    [
      'transaction:damaged-calldata',
      swarm.damage + (routine.parameters.some(({ type }) => !isValue(type)) ? 3 : 0.3),
      () => damagedCalls(context, predict, routine),
    ],
    ['transaction:with-ether', swarm.ether / 4, () => [{ ...anyCall(context, routine), value: 1n }]],
  ]);
}

export function statefulSequence(context: GeneratorContext, startModel: ModelStarter): Sequence {
  const { dice, swarm } = context;
  const entries = [
    ...entriesOf(context),
    ...(swarm.ether
      ? [mainRoutine(context, { name: 'receive' }), mainRoutine(context, { name: 'fallback' })]
      : []),
  ];
  makeRunnable(context, startModel(context.program), mainRoutine(context, { name: 'constructor' }));
  const practice = deployed(context, startModel);
  // Without a constructor of its own, the check is code that the compiler has to think of by itself.
  const isImplicit = !constructorOf(contractNamed(context.program, mainContract));
  const refusesEther = mainRoutine(context, { name: 'constructor' }).mutability !== 'payable';
  if (refusesEther && dice.chance((swarm.ether + swarm.inheritance) / (isImplicit ? 14 : 40)))
    return { deployment: { ...practice.deployment, value: 1n }, calls: [] };
  const { parameters } = mainRoutine(context, { name: 'constructor' });
  if (parameters.length > 0 && dice.chance((given(context, 'seriesEight') * swarm.damage) / 25)) {
    const damage = anyDamage(context, typesOf(parameters), practice.deployment.args);
    return { deployment: dice.credit({ ...practice.deployment, damage }), calls: [] };
  }
  if (practice.lives) for (const routine of entries) makeRunnable(context, practice.predict, routine);
  const { predict, deployment, lives } = deployed(context, startModel);
  const calls: Call[] = [];
  for (let round = 0; lives && round < 6; round++) {
    for (const routine of dice.shuffled(entries)) {
      calls.push(
        ...nextCalls(context, predict, routine).filter(
          (call) => predict(call, { keep: true }).outcome !== 'unspecified',
        ),
      );
    }
  }
  return { deployment, calls };
}
