/** The deployment and the calls of a case. */

import type { Call } from '../../syntax/case.ts';
import { interfaceOf } from '../../syntax/inheritance.ts';
import {
  contractNamed,
  mainContract,
  plainRoutine,
  type Routine,
  routineNamed,
} from '../../syntax/program.ts';
import { isValue } from '../../syntax/types.ts';
import type { GeneratorContext } from '../context.ts';
import { anyCall } from './arguments.ts';
import { makeRunnable } from './mending.ts';
import type { ModelStarter, Predictor } from './rehearsal.ts';
import { damagedCall, edgeCalls, inputsFor, returningCall } from './steering.ts';

export interface Sequence {
  deployment: Call;
  calls: Call[];
}

const inputsPerFunction = 64;

function special(context: GeneratorContext, name: string): Routine {
  return routineNamed(contractNamed(context.program, mainContract), name) ?? plainRoutine(name);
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
  const deployment = { ...returningCall(context, predict, special(context, 'constructor')), sender: 0 };
  return { predict, deployment, lives: predict(deployment, { keep: true }).outcome === 'returns' };
}

/** Each group of functions runs one computation, so all of a group get the same inputs. */
export function pureSequence(
  context: GeneratorContext,
  startModel: ModelStarter,
  groups: string[][],
): Sequence {
  const { predict, deployment } = deployed(context, startModel);
  const calls = groups.flatMap((names) => {
    const inputs = inputsFor(
      context,
      predict,
      names.map((name) => special(context, name)),
      inputsPerFunction,
    );
    return names.flatMap((name) => inputs.map((input) => ({ ...input, name })));
  });
  return { deployment, calls };
}

function nextCalls(context: GeneratorContext, predict: Predictor, routine: Routine): Call[] {
  const { dice, swarm } = context;
  return dice.produce([
    ['transaction:returning', 8, () => [returningCall(context, predict, routine)]],
    ['transaction:random', 2 + swarm.allocation * 2, () => [anyCall(context, routine)]],
    ['transaction:overflow-edge', 0.3, () => edgeCalls(context, predict, routine)],
    [
      'transaction:damaged-calldata',
      swarm.damage + (routine.parameters.some(({ type }) => !isValue(type)) ? 3 : 0.3),
      () => damagedCall(context, predict, routine),
    ],
    ['transaction:with-ether', swarm.ether / 4, () => [{ ...anyCall(context, routine), value: 1n }]],
  ]);
}

export function statefulSequence(context: GeneratorContext, startModel: ModelStarter): Sequence {
  const { dice, swarm } = context;
  const entries = [
    ...entriesOf(context),
    ...(swarm.ether ? [special(context, 'receive'), special(context, 'fallback')] : []),
  ];
  makeRunnable(context, startModel(context.program), special(context, 'constructor'));
  const practice = deployed(context, startModel);
  // Without a constructor of its own, the check is code that the compiler has to think of by itself.
  const isImplicit = !routineNamed(contractNamed(context.program, mainContract), 'constructor');
  const refusesEther = special(context, 'constructor').mutability !== 'payable';
  if (refusesEther && dice.chance((swarm.ether + swarm.inheritance) / (isImplicit ? 14 : 40)))
    return { deployment: { ...practice.deployment, value: 1n }, calls: [] };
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
