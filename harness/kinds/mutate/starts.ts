/** The programs that a search starts from: those of its guide, the bundled seeds, and generated ones. */
import type { Dice } from '../../../generators/arbitraries/dice.ts';
import { atLeast, type Target } from '../../../generators/dialect/targets.ts';
import { printProgram } from '../../../generators/printer/program.ts';
import { laidOut } from '../../../generators/printer/source.ts';
import type { SemanticTest, Settings } from '../../../generators/syntax/isoltest/format.ts';
import { parseSemanticTest, sourcesIn } from '../../../generators/syntax/isoltest/parse.ts';
import { withoutVersionPragmas } from '../../../generators/syntax/tokens.ts';
import { packagePath } from '../../io/package.ts';
import type { Guide } from '../common/guide.ts';
import { caseArbitrary, caseOfSeed } from '../generated/draw.ts';
import { collectTests } from '../written/files.ts';
import { testSchema } from '../written/kind.ts';

export interface Start {
  origin?: string;
  test: SemanticTest;
}

const blank = parseSemanticTest('// ----') as SemanticTest;

/** Only the sources and the EVM version of a test carry over. */
function bare({ sources, settings: { evmVersion } }: SemanticTest): SemanticTest {
  const plain = sources.map((source) => ({
    ...source,
    content: laidOut(withoutVersionPragmas(source.content)),
  }));
  return { ...blank, sources: plain, settings: { ...blank.settings, evmVersion } };
}

let bundled: Start[] | undefined;

/** The seeds that cover the language come up far more often than those about arithmetic. */
function anySeed(dice: Dice): Start {
  const root = packagePath('seeds', 'corpus');
  bundled ??= collectTests([root]).files.map(({ path, testCase }) => ({
    origin: `seeds/corpus${path.slice(root.length).replaceAll('\\', '/')}`,
    test: bare(testCase),
  }));
  return dice.weighted(bundled, ({ origin }) => (origin?.includes('/language/') ? 15 : 1));
}

function generatedStart(dice: Dice, target: Target): Start {
  const { program } = caseOfSeed(
    caseArbitrary([target], { kind: 'general', common: true }),
    dice.int(0, 2 ** 31 - 1),
  );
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

export function anyStarts(
  dice: Dice,
  { programs }: Pick<Guide, 'programs'>,
  target: Target,
  count: number,
): Start[] {
  const given = (index: number): Start | undefined => {
    const program = programs[index];
    return program ? { origin: program.path, test: bare(testSchema.parse(program.text)) } : undefined;
  };
  const generatedShare = atLeast(target.version, '0.8.0') ? 0.02 : 0.5;
  return dice
    .list(
      count,
      count,
      (index) => given(index) ?? (dice.chance(generatedShare) ? generatedStart(dice, target) : anySeed(dice)),
    )
    .map(({ origin, test }) => ({
      origin,
      test: { ...test, settings: { ...test.settings, ...anySettings(dice, target) } },
    }));
}
