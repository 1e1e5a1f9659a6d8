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
import type { Plan } from '../plan.ts';
import { anyCall } from './arguments.ts';
import { makeRunnable } from './mending.ts';
import type { Rehearsal, Rehearser } from './rehearsal.ts';
import { damagedCall, edgeCalls, inputsFor, returningCall } from './steering.ts';

export interface Sequence {
  deployment: Call;
  calls: Call[];
}

const inputsPerFunction = 64;

function special(plan: Plan, name: string): Routine {
  return routineNamed(contractNamed(plan.program, mainContract), name) ?? plainRoutine(name);
}

function entriesOf({ program }: Plan): Routine[] {
  return [...interfaceOf(program, contractNamed(program, mainContract)).values()].map(
    ({ routine }) => routine,
  );
}

function deployed(
  plan: Plan,
  rehearser: Rehearser,
): { rehearse: Rehearsal; deployment: Call; lives: boolean } {
  const rehearse = rehearser(plan.program);
  const deployment = { ...returningCall(plan, rehearse, special(plan, 'constructor')), sender: 0 };
  return { rehearse, deployment, lives: rehearse(deployment, true).outcome === 'returns' };
}

/** Each group of functions runs one computation, so all of a group get the same inputs. */
export function pureSequence(plan: Plan, rehearser: Rehearser, groups: string[][]): Sequence {
  const { rehearse, deployment } = deployed(plan, rehearser);
  const calls = groups.flatMap((names) => {
    const inputs = inputsFor(
      plan,
      rehearse,
      names.map((name) => special(plan, name)),
      inputsPerFunction,
    );
    return names.flatMap((name) => inputs.map((input) => ({ ...input, name })));
  });
  return { deployment, calls };
}

function nextCalls(plan: Plan, rehearse: Rehearsal, routine: Routine): Call[] {
  const { dice, swarm } = plan;
  return dice.choose([
    [8, () => [returningCall(plan, rehearse, routine)]],
    [2 + swarm.allocation * 2, () => [anyCall(plan, routine)]],
    [0.3, () => edgeCalls(plan, rehearse, routine)],
    [
      swarm.damage + (routine.parameters.some(({ type }) => !isValue(type)) ? 3 : 0.3),
      () => damagedCall(plan, rehearse, routine),
    ],
    [swarm.ether / 4, () => [{ ...anyCall(plan, routine), value: 1n }]],
  ]);
}

export function statefulSequence(plan: Plan, rehearser: Rehearser): Sequence {
  const { dice, swarm } = plan;
  const entries = [
    ...entriesOf(plan),
    ...(swarm.ether ? [special(plan, 'receive'), special(plan, 'fallback')] : []),
  ];
  makeRunnable(plan, rehearser(plan.program), special(plan, 'constructor'));
  const practice = deployed(plan, rehearser);
  // Without a constructor of its own, the check is code that the compiler has to think of by itself.
  const isImplicit = !routineNamed(contractNamed(plan.program, mainContract), 'constructor');
  const refusesEther = special(plan, 'constructor').mutability !== 'payable';
  if (refusesEther && dice.chance((swarm.ether + swarm.inheritance) / (isImplicit ? 14 : 40)))
    return { deployment: { ...practice.deployment, value: 1n }, calls: [] };
  if (practice.lives) for (const routine of entries) makeRunnable(plan, practice.rehearse, routine);
  const { rehearse, deployment, lives } = deployed(plan, rehearser);
  const calls: Call[] = [];
  for (let round = 0; lives && round < 6; round++) {
    for (const routine of dice.shuffled(entries)) {
      calls.push(
        ...nextCalls(plan, rehearse, routine).filter(
          (call) => rehearse(call, true).outcome !== 'unspecified',
        ),
      );
    }
  }
  return { deployment, calls };
}
