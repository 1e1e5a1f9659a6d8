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
import type { Rehearsal, Rehearser } from './rehearsal.ts';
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
  rehearser: Rehearser,
): { rehearse: Rehearsal; deployment: Call; lives: boolean } {
  const rehearse = rehearser(context.program);
  const deployment = { ...returningCall(context, rehearse, special(context, 'constructor')), sender: 0 };
  return { rehearse, deployment, lives: rehearse(deployment, true).outcome === 'returns' };
}

/** Each group of functions runs one computation, so all of a group get the same inputs. */
export function pureSequence(context: GeneratorContext, rehearser: Rehearser, groups: string[][]): Sequence {
  const { rehearse, deployment } = deployed(context, rehearser);
  const calls = groups.flatMap((names) => {
    const inputs = inputsFor(
      context,
      rehearse,
      names.map((name) => special(context, name)),
      inputsPerFunction,
    );
    return names.flatMap((name) => inputs.map((input) => ({ ...input, name })));
  });
  return { deployment, calls };
}

function nextCalls(context: GeneratorContext, rehearse: Rehearsal, routine: Routine): Call[] {
  const { dice, swarm } = context;
  return dice.choose([
    [8, () => [returningCall(context, rehearse, routine)]],
    [2 + swarm.allocation * 2, () => [anyCall(context, routine)]],
    [0.3, () => edgeCalls(context, rehearse, routine)],
    [
      swarm.damage + (routine.parameters.some(({ type }) => !isValue(type)) ? 3 : 0.3),
      () => damagedCall(context, rehearse, routine),
    ],
    [swarm.ether / 4, () => [{ ...anyCall(context, routine), value: 1n }]],
  ]);
}

export function statefulSequence(context: GeneratorContext, rehearser: Rehearser): Sequence {
  const { dice, swarm } = context;
  const entries = [
    ...entriesOf(context),
    ...(swarm.ether ? [special(context, 'receive'), special(context, 'fallback')] : []),
  ];
  makeRunnable(context, rehearser(context.program), special(context, 'constructor'));
  const practice = deployed(context, rehearser);
  // Without a constructor of its own, the check is code that the compiler has to think of by itself.
  const isImplicit = !routineNamed(contractNamed(context.program, mainContract), 'constructor');
  const refusesEther = special(context, 'constructor').mutability !== 'payable';
  if (refusesEther && dice.chance((swarm.ether + swarm.inheritance) / (isImplicit ? 14 : 40)))
    return { deployment: { ...practice.deployment, value: 1n }, calls: [] };
  if (practice.lives) for (const routine of entries) makeRunnable(context, practice.rehearse, routine);
  const { rehearse, deployment, lives } = deployed(context, rehearser);
  const calls: Call[] = [];
  for (let round = 0; lives && round < 6; round++) {
    for (const routine of dice.shuffled(entries)) {
      calls.push(
        ...nextCalls(context, rehearse, routine).filter(
          (call) => rehearse(call, true).outcome !== 'unspecified',
        ),
      );
    }
  }
  return { deployment, calls };
}
