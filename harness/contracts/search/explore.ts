/** Deploys one contract, searches it until nothing new happens or the time is up, and shortens what the oracle objects to. */

import { seededDice } from '../../../generators/arbitraries/dice.ts';
import { argumentsIn, type Invocation } from '../../../generators/contracts/abi.ts';
import { accounts } from '../../../oracles/contracts/accounts.ts';
import { erc20 } from '../../../oracles/contracts/erc20.ts';
import type { Site } from '../../../oracles/contracts/sites.ts';
import { describeObservation } from '../../../oracles/wording/outcomes.ts';
import { isFinding, needsCalls, type Searched } from '../../../reports/contracts.ts';
import { type Given, openings } from './deploy.ts';
import {
  actionOf,
  type ContractOracle,
  describeCall,
  namesOf,
  type SearchState,
  wordingFor,
} from './oracle.ts';
import { type Attempt, pathAfter } from './path.ts';
import type { Recorder } from './recorder.ts';
import { Search } from './search.ts';
import { shorten, type Witness } from './shorten.ts';
import type { Subject } from './subject.ts';
import { Tally } from './tally.ts';
import { Targets } from './targets.ts';

export interface Budget {
  seed: number;
  seconds: number;
  calls: number;
  /** The search ends early after this many calls with nothing new, or twice as many as led to the last news. */
  patience: number;
}

export type Exploration = Pick<Searched, 'calls' | 'skipped' | 'warning' | 'neverSucceeded' | 'alsoCalled'>;

export interface ExploreOptions<S extends SearchState> {
  oracle: ContractOracle<S>;
  subject: Subject;
  recorder: Recorder;
  texts: string[];
  given: Given;
  budget: Budget;
  mustStop: () => boolean;
  /** Called again for a fault once an ordinary account reaches it too. */
  onWitness: (witness: Witness) => Promise<void>;
}

const needsCheatcodes =
  "it calls Foundry's cheatcodes, which soldiff's EVM does not have; diff --tests runs it with forge";

export async function explore<S extends SearchState>({
  oracle,
  subject,
  recorder,
  texts,
  given,
  budget,
  mustStop,
  onWitness,
}: ExploreOptions<S>): Promise<Exploration> {
  const deadline = performance.now() + budget.seconds * 1000;
  const dice = seededDice(budget.seed);
  const names = namesOf(subject);
  const witnesses = new Map<string, Witness>();
  const settled = new Set<Site>();

  const tally = new Tally<S>();

  const onAttempt = async (attempt: Attempt<S>): Promise<void> => {
    const { from, call, alerts, recording } = attempt;
    tally.add(attempt);
    for (const alert of alerts) {
      const earlier = witnesses.get(alert.key)?.alert;
      if (earlier && (!earlier.deployerOnly || alert.deployerOnly)) continue;
      const found = { calls: [...from.calls, call], alert };
      const witness = needsCalls(alert) ? await shorten(oracle, found) : found;
      witnesses.set(alert.key, witness);
      await onWitness(witness);
      search.lastNews = search.calls;
      const site = recording.operations.find((operation) => operation.site.src === alert.site)?.site;
      if (site && isFinding(alert) && !witness.alert.deployerOnly) settled.add(site);
    }
  };
  const isOver = (): boolean =>
    mustStop() ||
    recorder.metCheatcodes ||
    search.calls >= budget.calls ||
    performance.now() > deadline ||
    search.calls - search.lastNews > Math.max(budget.patience, 2 * search.lastNews);
  const { constants } = recorder;
  const targets = new Targets(subject);
  const { senders = [], calls = [] } = subject.scene ?? {};
  const prepared = calls.flatMap(({ sender, to, data, value }): Invocation[] => {
    const target = targets.opening.find(
      (each) => each.to === BigInt(to) && each.entry.selector === data.slice(2, 10),
    );
    const args = target && argumentsIn(target.entry, data);
    return args
      ? [
          {
            entry: target.entry,
            args,
            sender: BigInt(sender),
            to: target.to,
            value: BigInt(value),
            delay: 0n,
          },
        ]
      : [];
  });
  const dictionary = {
    // The accounts of a set-up hold its tokens and its powers, and its own contract most of them.
    senders: [...senders.slice(0, 1), ...senders, ...senders, ...Object.values(accounts)].map(BigInt),
    prepared,
    named: subject.scene?.accounts.map(({ address, label, contract }): [bigint, string] => [
      BigInt(address),
      `${label} ${contract?.name}`.toLowerCase(),
    ]),
    addresses: [
      ...names.keys(),
      ...constants.filter((each) => each >> 140n && !(each >> 160n) && (each & (each + 1n)) !== 0n),
    ],
    constants,
    texts,
    seen: [],
    tokens: subject.helpers
      .filter(({ isToken }) => isToken)
      .map(({ address }) => BigInt(address))
      .concat(
        targets.opening.flatMap(
          ({ entry, to }) => (subject.scene && entry.selector === erc20.transfer && to) || [],
        ),
      ),
  };
  const search: Search<S> = new Search(dice, oracle, targets, dictionary, {
    onAttempt,
    wants: (site) => !site.intended && !settled.has(site),
    mustStop: isOver,
  });

  const ending = ({ call, observation }: Attempt<S>): string =>
    describeObservation(observation, wordingFor(subject, actionOf(call)));
  const failure = (attempt: Attempt<S>): string =>
    `${describeCall(attempt.call, names)} ends in ${ending(attempt)}`;
  let warning: string | undefined;
  const start = { situation: oracle.opening, calls: [], results: [], targets: targets.opening };
  let isCallable = false;
  for (const way of await openings(dice, search.play, start, subject, constants, given)) {
    for (const attempt of way) await onAttempt(attempt);
    const path = way.map(pathAfter).findLast(Boolean);
    const last = way.at(-1) as Attempt<S>;
    if (!path)
      return { calls: search.calls, skipped: recorder.metCheatcodes ? needsCheatcodes : failure(last) };
    if (last.observation.status !== 'return') warning = `not initialised: ${failure(last)}`;
    if (path.targets.every(({ isHelper }) => isHelper)) continue;
    search.start(path);
    isCallable = true;
  }
  while (isCallable && !isOver()) await search.walk();
  if (recorder.metCheatcodes) return { calls: search.calls, skipped: needsCheatcodes };
  const others = [...targets.met.keys()].filter((each) => each !== subject.contract);
  return {
    calls: search.calls,
    warning,
    neverSucceeded: tally.neverSucceeded([...targets.met.values()].flat(), ending),
    ...(others.length > 0 && { alsoCalled: others.map(({ name }) => name) }),
  };
}
