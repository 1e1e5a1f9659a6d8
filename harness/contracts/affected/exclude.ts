/** Rules out each known bug for one unit of sources, with the cheapest reason that holds. Nothing here runs any code. */

import { usesIr, versionRank } from '../../../generators/dialect/targets.ts';
import { type Place, type Range, SourceText } from '../../../generators/syntax/solc-ast.ts';
import { isSameCode, mutuallyRecursiveIn, rangesThatDiffer } from '../../../oracles/advisories/code.ts';
import { type Advisory, whyNotIn } from '../../../oracles/advisories/needs.ts';
import type { Suspect, Suspects } from '../../../oracles/advisories/survey.ts';
import type { Contract } from '../../../oracles/script.ts';
import { type Configuration, configurationName, targetOf } from '../../compilers/matrix.ts';
import type { Progress } from '../../io/progress.ts';
import type { Pool } from '../../workers/pool.ts';
import type { Unit } from '../project/units.ts';
import { contractIn } from '../search/build.ts';
import { fixOf, onRelease, withoutSteps } from './cures.ts';
import { recipeOf } from './nominees.ts';
import { type Compiled, compileTask } from './tasks.ts';
/** `suspects` is empty where `reason` rules the bug out. */
export interface Exclusion {
  bug: Advisory;
  reason: string;
  suspects: Suspect[];
}

export interface Surveyed {
  unit: Unit;
  /** The build that is shipped. */
  own: Configuration;
  suspects: Suspects;
}

export class Excluder {
  private readonly pool: Pool;
  private readonly surveyed: Surveyed;
  private readonly options: Progress & { isLate(): boolean };
  private readonly compiled = new Map<string, Promise<Compiled | undefined>>();

  constructor(pool: Pool, surveyed: Surveyed, options: Progress & { isLate(): boolean }) {
    [this.pool, this.surveyed, this.options] = [pool, surveyed, options];
  }

  async on(bug: Advisory): Promise<Exclusion> {
    const {
      unit,
      own,
      suspects: { [bug.name]: all = [] },
    } = this.surveyed;
    const { what, cycle, settings = [] } = bug.needs;
    const no = (reason: string): Exclusion => ({ bug, reason, suspects: [] });
    const reason = whyNotIn(bug, recipeOf(unit, targetOf(own, {})));
    if (reason) return no(reason);
    if (all.length === 0) return no(`the code lacks ${what}`);
    const suspects = all.filter(({ hasOtherCoder }) => !hasOtherCoder);
    if (suspects.length === 0) return no(`it needs ABI coder ${settings.includes('coderV1') ? 'v1' : 'v2'}`);
    const left = cycle ? await this.withCycles(suspects) : suspects;
    return left.length === 0 ? no(`the code lacks ${what}`) : this.besideCures(bug, left);
  }

  private compile(configuration: Configuration, only: Suspect[], ir = false): Promise<Compiled | undefined> {
    const key = JSON.stringify([
      configurationName(configuration),
      only.map(({ file, name }) => [file, name]),
      ir,
    ]);
    const compiling =
      this.compiled.get(key) ??
      this.pool
        .run(compileTask, { unit: this.surveyed.unit, only, ir }, [configuration])
        .then(({ answer }) => answer);
    this.compiled.set(key, compiling);
    return compiling;
  }

  /** A contract that is not deployed itself has no code. What is built from it is among the suspects too, if it is in scope. */
  private async withCycles(suspects: Suspect[]): Promise<Suspect[]> {
    const compiled = await this.compile(this.surveyed.own, suspects, true);
    return suspects.flatMap((suspect) => {
      if (!compiled) return suspect;
      const ir = [suspect, ...suspect.linked]
        .map(
          (part) => compiled.contracts.find(({ file, name }) => file === part.file && name === part.name)?.ir,
        )
        .join('\n');
      const names = mutuallyRecursiveIn(ir);
      const heads = [...ir.matchAll(/@src (\d+):(\d+):.*\n\s*function ([\w$]+)/g)].filter(
        ([, , , name = '']) => names.includes(name),
      );
      const ranges = heads.map(([, file, start]) => ({ file: Number(file), start: Number(start) }));
      return names.length > 0 ? { ...suspect, places: this.placesOf(ranges, compiled) } : [];
    });
  }

  private placesOf(ranges: Pick<Range, 'file' | 'start'>[], { files }: Compiled): Place[] {
    const texts = new Map<string, SourceText>();
    return ranges.flatMap(({ file, start }) => {
      const name = files[file] ?? '';
      const { content } = this.surveyed.unit.sources[name] ?? {};
      if (content === undefined) return [];
      const text = texts.get(name) ?? new SourceText({ name, content });
      texts.set(name, text);
      return text.placeAt(start);
    });
  }

  /** A release further away than the next two changes nearly all bytecode, and may leave only the optimised IR as it is. */
  private async besideCures(bug: Advisory, given: Suspect[]): Promise<Exclusion> {
    const { unit, own } = this.surveyed;
    const [fix, { steps, source }] = [fixOf(bug), bug.needs];
    const isNear =
      fix &&
      versionRank(fix) - versionRank(own.compiler.version) <= (steps && usesIr(own.pipeline) ? 100 : 2);
    const cures = [
      () => withoutSteps(own, bug),
      () => onRelease(unit, own, isNear ? fix : undefined, this.options),
    ];
    const [sameWith, otherWith]: [string[], string[]] = [[], []];
    let suspects = given;
    for (const [index, make] of cures.entries()) {
      const cure = suspects.length > 0 && !this.options.isLate() && (await make());
      if (!cure) continue;
      const [shipped, cured] = await Promise.all([own, cure].map((each) => this.compile(each, given)));
      if (!shipped || !cured) continue;
      const left = suspects.flatMap((suspect) => {
        const pairs = [suspect, ...suspect.linked].flatMap((part): [Contract, Contract][] => {
          const [one, other] = [shipped, cured].map((each) => contractIn(each, part));
          return one && other ? [[one, other]] : [];
        });
        const differing = pairs.filter((pair) => !isSameCode(...pair, { inYul: steps !== undefined }));
        // A construct that is built into no code here stays, since a contract out of scope may hold it.
        if (differing.length === 0)
          return source && (suspect.isLibrary || !contractIn(shipped, suspect)) ? suspect : [];
        const ranges = differing.flatMap((pair) => rangesThatDiffer(...pair));
        return source || index > 0 ? suspect : { ...suspect, places: this.placesOf(ranges, shipped) };
      });
      (left.length < suspects.length ? sameWith : otherWith).push(`solc ${cure.compiler.name}`);
      suspects = left;
    }
    if (suspects.length === 0)
      return { bug, suspects, reason: `the code is the same with ${sameWith.join(', or with ')}` };
    const compared = [...sameWith, ...otherWith].map((name) => `; ${name} gives other code`).join('');
    return {
      bug,
      suspects,
      reason: `the code ${source || bug.needs.cycle ? 'has' : 'may have'} ${bug.needs.what}${compared}`,
    };
  }
}
