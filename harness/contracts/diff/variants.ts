/** Builds of rewritten sources, on which a call sequence is played again. */

import type { Action } from '../../../oracles/contracts/accounts.ts';
import { readsOwnCode } from '../../../oracles/contracts/changes/volatile.ts';
import type { Rewrite, Sight } from '../../../oracles/experiment.ts';
import type { Contract, Observation } from '../../../oracles/script.ts';
import { type Configuration, configurationName } from '../../compilers/matrix.ts';
import type { MeteredCompilers } from '../../compilers/metered.ts';
import { creationsOf, rewrittenSource } from '../../compilers/rewritten-sources.ts';
import type { Chain } from '../../evm/engine.ts';
import { type Loan, Readings } from '../../evm/readings.ts';
import type { Unit } from '../project/units.ts';
import { type Build, buildPlain, contractIn, neededBy, type TracedBuild } from '../search/build.ts';
import type { Played, Sandbox } from '../search/sandbox.ts';
import { stage } from '../search/stage.ts';
import type { Subject } from '../search/subject.ts';

/** A call sequence, from its last action back to the deployment. */
export interface History {
  action: Action;
  earlier?: History;
}

/** What it takes to compile rewritten sources as the builds were compiled. */
export interface Recipe {
  unit: Unit;
  matrix: Configuration[];
}

export interface VariantInputs extends Recipe {
  compilers: MeteredCompilers;
  traced: TracedBuild;
  builds: Build[];
  subject: Subject;
  chain: Chain;
}

interface Variant {
  contracts: Contract[];
  sandbox: Sandbox;
  loan?: Omit<Loan, 'from'> & { lender: Variant };
  played: WeakMap<History, (Played & { readings: Readings }) | undefined>;
}

async function playOn(
  variant: Variant,
  history: History,
): Promise<(Played & { readings: Readings }) | undefined> {
  const { sandbox, played, loan } = variant;
  if (!played.has(history)) {
    const start = history.earlier ? (await playOn(variant, history.earlier))?.after : sandbox.opening;
    const from = loan && (await playOn(loan.lender, history))?.readings;
    const readings = new Readings(from && { ...loan, from });
    played.set(
      history,
      start && { ...(await sandbox.play(start, history.action, undefined, { readings })), readings },
    );
  }
  return played.get(history);
}

/** A configuration's name, and what is rewritten in its sources. */
type Spelled = [configuration: string, rewrites: Rewrite[]];

export class Variants {
  private readonly inputs: VariantInputs;
  private readonly built = new Map<string, Variant | undefined>();

  constructor(inputs: VariantInputs) {
    this.inputs = inputs;
  }

  /** What the last action does. */
  async observe(history: History, spelled: Spelled, lender?: Spelled): Promise<Sight<Observation>> {
    const variant = await this.variantOf(spelled, lender);
    return variant ? ((await playOn(variant, history))?.observation ?? 'lost') : 'unbuilt';
  }

  private async variantOf(spelled: Spelled, lender?: Spelled): Promise<Variant | undefined> {
    const { changed } = this.inputs.traced.outline;
    const keyOf = ([name, rewrites]: Spelled): string =>
      `${name} ${rewrites.map(([each, way]) => changed.indexOf(each) + way).sort()}`;
    const key = keyOf(spelled) + (lender ? ` from ${keyOf(lender)}` : '');
    if (!this.built.has(key)) {
      const lending = lender && (await this.variantOf(lender));
      this.built.set(key, lender && !lending ? undefined : await this.build(spelled, lending));
    }
    return this.built.get(key);
  }

  private async build([name, rewrites]: Spelled, lender?: Variant): Promise<Variant | undefined> {
    const { builds, unit, traced, subject, chain } = this.inputs;
    const plain = builds.find(({ configuration }) => configuration === name) as Build;
    const build = rewrites.length > 0 ? this.compile(plain, rewrites, lender) : plain;
    if (!build) return undefined;
    const { contracts } = build;
    const loan = lender && {
      lender,
      ownCode: readsOwnCode(Object.values(unit.sources)),
      creations: creationsOf(lender.contracts, contracts),
    };
    return { contracts, sandbox: await stage(chain, build, traced, subject), loan, played: new WeakMap() };
  }

  private compile(plain: Build, rewrites: Rewrite[], lender?: Variant): Build | undefined {
    const { compilers, matrix, unit, traced, subject } = this.inputs;
    const configuration = matrix.find(
      (each) => configurationName(each) === plain.configuration,
    ) as Configuration;
    const only = neededBy(traced, subject.contract);
    // A local build that is wrong only now and then could be right on the rewritten sources by chance.
    if (!configuration.compiler.release) {
      const control = buildPlain(compilers, unit, { ...configuration, repeats: 1 }, only);
      const isSame = (each: Contract): boolean =>
        !each.bytecode || contractIn(plain, each)?.bytecode === each.bytecode;
      if (control.status !== 'compiled' || !control.contracts.every(isSame)) return undefined;
    }
    // Two files may each have a contract of one name, and the source means the one whose code it holds.
    const lent = lender && [...only.flatMap((each) => contractIn(lender, each) ?? []), ...lender.contracts];
    const sources = Object.entries(unit.sources).map(([file, source]) => [
      file,
      { ...source, content: rewrittenSource(file, source.content, rewrites, lent) },
    ]);
    const build = buildPlain(
      compilers,
      { ...unit, sources: Object.fromEntries(sources) },
      configuration,
      only,
    );
    return build.status === 'compiled' ? build : undefined;
  }
}
