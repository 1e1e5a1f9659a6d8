import { emptyScope, type Scope } from '../code/scope.ts';
import { can, type GeneratorContext } from '../context.ts';
import { drawPalette } from '../palette.ts';
import { addHierarchy } from './hierarchy.ts';
import { addFileLevel, addLibrary, addPeer } from './units.ts';

function addContracts(file: Scope): void {
  const { context } = file;
  const { dice, swarm } = context;
  addFileLevel(file);
  if (dice.chance(swarm.libraries * 0.7))
    for (let count = dice.pick([1, 1, 2]); count > 0; count--) addLibrary(file);
  if (dice.chance(swarm.creation / 2))
    for (let count = dice.pick([1, 1, 2]); count > 0; count--) addPeer(file);
  addHierarchy(file);
}

/** Fills the context's program with contracts that use the whole language. */
export function addGeneralProgram(context: GeneratorContext): void {
  const { dice, program } = context;
  const usualCoder = can(context, 'unchecked') ? 'default' : 'v2';
  program.abiCoder =
    dice.chance(0.7) || context.reach.irOnly || !can(context, 'coderV1')
      ? usualCoder
      : dice.pick(['default', 'v1'] as const);
  drawPalette(context);
  addContracts(emptyScope(context));
}
