/** Generated programs with one rule of the documentation broken. A compiler that gives code for one is wrong. */
import { z } from 'zod';
import { seededDice } from '../../../generators/arbitraries/dice.ts';
import type { Sources } from '../../../generators/breaches/breach.ts';
import {
  anyBreaches,
  type Breach,
  breached,
  ruleNames,
  rules,
} from '../../../generators/breaches/catalogue.ts';
import { reaches } from '../../../generators/dialect/constructs.ts';
import { atLeast, type Target } from '../../../generators/dialect/targets.ts';
import { joinSources, printSources } from '../../../generators/printer/program.ts';
import { withCanonicalNames } from '../../../generators/reducers/naming.ts';
import { type Cursor, reductions } from '../../../generators/reducers/reductions.ts';
import type { Case } from '../../../generators/syntax/case.ts';
import { caseToJson } from '../../../generators/syntax/schema.ts';
import { emptyTrace } from '../../../oracles/model/machine.ts';
import type { Judged, Ruling } from '../../../oracles/verdict.ts';
import { standardInput } from '../../compilers/input.ts';
import { type Configuration, targetOf } from '../../compilers/matrix.ts';
import type { Compilation } from '../../compilers/output.ts';
import { jsonText } from '../../io/files.ts';
import { type CaseKind, judgeRefusal } from '../common/kind.ts';
import type { Tools } from '../common/tools.ts';
import { caseDrawer } from '../generated/draw.ts';
import { generatedKind } from '../generated/kind.ts';

interface InvalidCase {
  /** It has no calls, and its program is valid. */
  valid: Case;
  /** Each is tried alone. */
  breaches: Breach[];
}

/** As a program shrinks, a breach moves to an earlier place. So many of those are tried. */
const placesTried = 3;

function knowsRules(version: string): boolean {
  return atLeast(version, '0.8.0');
}

/** Analysis is the same under every pipeline, so one input serves them all. */
function analysed(
  { compilers }: Tools,
  configuration: Configuration,
  sources: Sources,
  target: Target,
): Compilation {
  const input = standardInput(sources, { ...target, pipeline: 'legacy' }, {});
  return compilers.compile(
    { ...configuration, details: undefined },
    { ...input, settings: { ...input.settings, outputSelection: {} } },
  );
}

function examineOn({ valid, breaches }: InvalidCase, configuration: Configuration, tools: Tools): Ruling {
  const target = targetOf(configuration, valid.tuning);
  const intact = analysed(tools, configuration, printSources(valid.program, target), target);
  if (intact.status !== 'compiled') return judgeRefusal(intact, configuration);
  const judged: Judged = { status: 'judged', checks: 0, returned: 0, starved: 0, mismatches: [] };
  for (const [step, breach] of breaches.entries()) {
    const sources = breached(valid.program, target, breach);
    if (!sources) continue;
    const early = analysed(tools, configuration, sources, target);
    const compilation =
      early.status === 'compiled'
        ? tools.compilers.compile(configuration, standardInput(sources, target, {}))
        : early;
    if (compilation.status === 'unstable') return judgeRefusal(compilation, configuration);
    if (
      compilation.status === 'rejected' ||
      compilation.status === 'compiled' ||
      compilation.status === 'crash'
    )
      judged.checks++;
    if (compilation.status !== 'compiled' && compilation.status !== 'crash') continue;
    const common = { step, site: breach.rule, expected: `an error (${rules[breach.rule].source})` };
    judged.mismatches.push(
      compilation.status === 'compiled'
        ? { ...common, kind: 'accepted-source', actual: 'bytecode' }
        : { ...common, kind: 'compiler-crash', call: 'compilation', actual: compilation.message },
    );
  }
  return { ...judged, lost: { unsuited: breaches.length - judged.checks } };
}

function sourcesOf({ valid, breaches }: InvalidCase, target: Target): Sources {
  const [breach] = breaches;
  return (breach && breached(valid.program, target, breach)) ?? printSources(valid.program, target);
}

export const invalidKind: CaseKind<InvalidCase> = {
  name: 'invalid',
  schema: z.strictObject({
    valid: generatedKind.schema,
    breaches: z.strictObject({ rule: z.enum(ruleNames), place: z.int().min(0) }).array(),
  }),
  toJson: ({ valid, breaches }) => JSON.stringify({ valid: JSON.parse(caseToJson(valid)), breaches }),

  modes: { invalid: {} },
  judgesAlone: true,
  draw({ seed }, on, { profiler }, onHarvest) {
    const targets = on
      .map((configuration) => targetOf(configuration, {}))
      .filter(({ version }) => knowsRules(version));
    const [target] = targets;
    if (!target) return undefined;
    return profiler.time('generate', () => {
      const drawn = caseDrawer(targets, { kind: 'general', common: true })(seed);
      const { notation: _, ...program } = drawn.program;
      const printable = targets.find((each) => reaches(drawn.reach, each)) ?? target;
      const breaches = anyBreaches(seededDice(seed), program, printable);
      const counts = breaches.map(({ rule }) => [`breach:${rule}`, { tried: 1, deadEnds: 0, executed: 1 }]);
      onHarvest?.({ census: { features: {}, productions: Object.fromEntries(counts) } });
      return { valid: { ...drawn, program, tuning: {}, calls: [] }, breaches };
    });
  },
  suits: ({ valid }, configuration) =>
    knowsRules(configuration.compiler.version) && reaches(valid.reach, targetOf(configuration, {})),

  examine: async (testCase, on, tools) =>
    on.map((configuration) => ({
      compiler: configuration.compiler.name,
      target: targetOf(configuration, {}),
      steps: Math.max(1, testCase.breaches.length),
      ...examineOn(testCase, configuration, tools),
    })),

  upTo: ({ valid, breaches }, step) => ({ valid, breaches: breaches.slice(step, step + 1) }),
  *reductions({ valid, breaches: [breach] }, { configuration, cursor }) {
    const target = targetOf(configuration, {});
    const countIn = ({ program }: Case): number =>
      breach ? rules[breach.rule].breaches(program, target).length : 0;
    const before = countIn(valid);
    for (const { reduced, cursor: next } of reductions(
      valid,
      () => emptyTrace(),
      cursor as Cursor | undefined,
    )) {
      if (!breach) yield { reduced: { valid: reduced, breaches: [] }, cursor: next };
      else {
        const count = countIn(reduced);
        const places = new Set([breach.place, breach.place - (before - count), 0, count - 1]);
        for (const place of [...places].filter((each) => each >= 0 && each < count).slice(0, placesTried))
          yield { reduced: { valid: reduced, breaches: [{ ...breach, place }] }, cursor: next };
      }
    }
  },
  canonical: ({ valid, breaches }) => ({ valid: withCanonicalNames(valid), breaches }),

  print: (testCase, target) => joinSources(sourcesOf(testCase, target)),
  describe: (testCase, target) => ({
    calls: testCase.breaches.map(({ rule }) => `compilation, with the breach ${rule}`),
    features: testCase.breaches.map(({ rule }) => `breach:${rule}`),
    identity: sourcesOf(testCase, target),
    files: { 'input.json': jsonText(standardInput(sourcesOf(testCase, target), target, {})) },
  }),
};
