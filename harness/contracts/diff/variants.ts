/** Builds of rewritten sources, on which a call sequence is played again. */

import type { Action } from '../../../oracles/contracts/accounts.ts';
import type { Occurrence } from '../../../oracles/contracts/changes/change.ts';
import { applyEdits, type CodeOf } from '../../../oracles/contracts/changes/edits.ts';
import type { Observation } from '../../../oracles/script.ts';
import { type Configuration, configurationName } from '../../compilers/matrix.ts';
import type { MeteredCompilers } from '../../compilers/metered.ts';
import type { Chain } from '../../evm/engine.ts';
import type { Unit } from '../project/units.ts';
import { buildPlain, neededBy, type TracedBuild } from '../search/build.ts';
import type { Played, Sandbox } from '../search/sandbox.ts';
import { stage } from '../search/stage.ts';
import type { Subject } from '../search/subject.ts';

/** A call sequence, from its last action back to the deployment. */
export interface History {
  action: Action;
  earlier?: History;
}

/** One construct, and the meaning in which it is to be spelled. */
export type Rewrite = [Occurrence, 'before' | 'after' | 'fixed' | 'cleaned'];

export interface Workshop {
  compilers: MeteredCompilers;
  matrix: Configuration[];
  unit: Unit;
  traced: TracedBuild;
  subject: Subject;
  chain: Chain;
}

interface Variant {
  sandbox: Sandbox;
  played: WeakMap<History, Played | undefined>;
}

async function playOn(variant: Variant, history: History): Promise<Played | undefined> {
  const { sandbox, played } = variant;
  if (!played.has(history)) {
    const from = history.earlier ? (await playOn(variant, history.earlier))?.after : sandbox.opening;
    played.set(history, from && (await sandbox.play(from, history.action)));
  }
  return played.get(history);
}

export class Variants {
  private readonly workshop: Workshop;
  private readonly built = new Map<string, Variant | undefined>();

  constructor(workshop: Workshop) {
    this.workshop = workshop;
  }

  /** What the last action does. `unbuilt` if the rewritten sources do not compile, `lost` if the calls do not get that far. */
  async observe(
    configuration: string,
    rewrites: Rewrite[],
    history: History,
  ): Promise<Observation | 'unbuilt' | 'lost'> {
    const { changed } = this.workshop.traced.outline;
    const key = `${configuration} ${rewrites.map(([each, meaning]) => changed.indexOf(each) + meaning).sort()}`;
    if (!this.built.has(key)) this.built.set(key, await this.build(configuration, rewrites));
    const variant = this.built.get(key);
    if (!variant) return 'unbuilt';
    const observation = (await playOn(variant, history))?.observation;
    return observation && !observation.starved ? observation : 'lost';
  }

  private async build(name: string, rewrites: Rewrite[]): Promise<Variant | undefined> {
    const { compilers, matrix, unit, traced, subject, chain } = this.workshop;
    const hexOf = ({ contract, runtime }: CodeOf): string => {
      const found = traced.contracts.find((each) => each.name === contract);
      return (runtime ? found?.runtime : found)?.bytecode ?? '';
    };
    const sources = Object.entries(unit.sources).map(([file, source]) => {
      const edits = rewrites.flatMap(([each, meaning]) => (each.place.file === file && each[meaning]) || []);
      return [file, { ...source, content: applyEdits(source.content, edits, hexOf) }];
    });
    const configuration = matrix.find((each) => configurationName(each) === name) as Configuration;
    const build = buildPlain(
      compilers,
      { ...unit, sources: Object.fromEntries(sources) },
      configuration,
      neededBy(traced, subject.contract),
    );
    if (build.status !== 'compiled') return undefined;
    return { sandbox: await stage(chain, build, traced, subject), played: new WeakMap() };
  }
}
