/** The programs that a search starts from: those of its guide, the bundled seeds, old bugs, and generated ones. */

import type { Dice } from '../../../generators/arbitraries/dice.ts';
import { atLeast, type Target } from '../../../generators/dialect/targets.ts';
import { printProgram } from '../../../generators/printer/program.ts';
import { laidOut } from '../../../generators/printer/source.ts';
import type { SemanticTest, Settings } from '../../../generators/syntax/isoltest/format.ts';
import { parseSemanticTest, sourcesIn } from '../../../generators/syntax/isoltest/parse.ts';
import { withoutVersionPragmas } from '../../../generators/syntax/tokens.ts';
import type { KnownBug } from '../../../oracles/known-bugs.ts';
import { bundledVersion } from '../../compilers/bundled.ts';
import { packagePath } from '../../io/package.ts';
import { type Guide, isFinding } from '../common/guide.ts';
import { knownBugs } from '../common/known-bugs.ts';
import { caseDrawer } from '../generated/draw.ts';
import { collectTests } from '../written/files.ts';
import { testSchema } from '../written/kind.ts';

export interface Start {
  origin?: string;
  /** Its calls are only good arguments, and expect nothing. */
  test: SemanticTest;
  /** Whatever is wrong with it is no news. */
  isOldBug?: boolean;
  /** It comes from the user's corpus. */
  isGiven?: boolean;
}

const oldBugShare = 0.25;
const blank = parseSemanticTest('// ----') as SemanticTest;

/** Only the sources, the calls and the EVM version of a test carry over. */
function bare({ sources, calls, settings: { evmVersion } }: SemanticTest): SemanticTest {
  const plain = sources.map((source) => ({
    ...source,
    content: laidOut(withoutVersionPragmas(source.content)),
  }));
  return { ...blank, sources: plain, calls, settings: { ...blank.settings, evmVersion } };
}

const seeds = new Map<string, Start[]>();

function seedsIn(folder: string): Start[] {
  const root = packagePath('seeds', folder);
  const starts =
    seeds.get(folder) ??
    collectTests([root]).files.map(({ path, testCase }) => ({
      origin: `seeds/${folder}${path.slice(root.length).replaceAll('\\', '/')}`,
      test: bare(testCase),
    }));
  seeds.set(folder, starts);
  return starts;
}

/** The seeds that cover the language come up far more often than those about arithmetic. */
function anySeed(dice: Dice): Start {
  return dice.weighted(seedsIn('corpus'), ({ origin }) => (origin?.includes('/language/') ? 15 : 1));
}

/** A release gets only the bugs that were fixed by its time, so that a run on it learns nothing from later ones. The newest gets the open ones too. */
function oldBugsOf({ version }: Target): Start[] {
  const isPast = ({ name, fixed = bundledVersion }: KnownBug, { origin }: Start): boolean =>
    origin?.endsWith(`/${name}.sol`) === true && atLeast(version, fixed);
  return [...seedsIn('known-bugs'), ...seedsIn('open')]
    .filter((start) => knownBugs().some((bug) => isPast(bug, start)))
    .map((start) => ({ ...start, isOldBug: true }));
}

function generatedStart(dice: Dice, target: Target): Start {
  const { program } = caseDrawer([target], { kind: 'general', common: true })(dice.int(0, 2 ** 31 - 1));
  return {
    test: bare({ ...blank, sources: sourcesIn(printProgram(program, target)) }),
  };
}

function anySettings(dice: Dice, { version }: Target): Partial<Settings> {
  return {
    ...(dice.chance(0.05) &&
      atLeast(version, '0.6.3') && { revertStrings: dice.pick(['strip', 'debug'] as const) }),
    ...(dice.chance(0.05) && {
      evmVersion: { comparator: '<=', name: dice.pick(['byzantium', 'istanbul', 'paris']) },
    }),
  };
}

/** A search ends at its first fault, so the user's programs come first. */
export function anyStarts(
  dice: Dice,
  { programs }: Pick<Guide, 'programs'>,
  target: Target,
  count: number,
): Start[] {
  const given = (index: number): Start | undefined => {
    const program = programs[index];
    if (!program) return undefined;
    const { path, text } = program;
    return { origin: path, test: bare(testSchema.parse(text)), isOldBug: isFinding(path), isGiven: true };
  };
  const generatedShare = atLeast(target.version, '0.8.0') ? 0.02 : 0.5;
  const oldBugs = oldBugsOf(target);
  const own = (): Start => {
    if (dice.chance(generatedShare)) return generatedStart(dice, target);
    return oldBugs.length > 0 && dice.chance(oldBugShare) ? dice.pick(oldBugs) : anySeed(dice);
  };
  return dice
    .list(count, count, (index) => given(index) ?? own())
    .sort((a, b) => Number(!a.isGiven) - Number(!b.isGiven))
    .map(({ test, ...start }) => ({
      ...start,
      test: { ...test, settings: { ...test.settings, ...anySettings(dice, target) } },
    }));
}
