import { emptyScope } from '../code/scope.ts';
import { drawPalette } from '../palette.ts';
import { can, type Plan } from '../plan.ts';
import { addHierarchy } from './hierarchy.ts';
import { addFileLevel, addLibrary, addPeer } from './units.ts';

/** Fills the plan's program with contracts that use the whole language. */
export function addGeneralProgram(plan: Plan): void {
  const { dice, swarm, program } = plan;
  const usualCoder = can(plan, 'unchecked') ? 'default' : 'v2';
  program.abiCoder =
    dice.chance(0.7) || plan.reach.irOnly ? usualCoder : dice.pick(['default', 'v1'] as const);
  drawPalette(plan);
  const file = emptyScope(plan);
  addFileLevel(file);
  if (dice.chance(swarm.libraries * 0.7))
    for (let count = dice.pick([1, 1, 2]); count > 0; count--) addLibrary(file);
  if (dice.chance(swarm.creation / 2)) addPeer(file);
  addHierarchy(file);
}
