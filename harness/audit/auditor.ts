/** The referee of `audit`: it objects to silent wraps, to breaches of the ERC-20 ledger, and to gains by re-entry. */
import { describeNumber } from '../../generators/syntax/numbers.ts';
import type { Place } from '../../generators/syntax/solc-ast.ts';
import { type Action, accounts, addressOf, wordsOf, zeroAddress } from '../../oracles/contracts/accounts.ts';
import {
  checkSupply,
  checkTurn,
  erc20,
  eventsIn,
  isStandard,
  type Ledger,
  type Violation,
} from '../../oracles/contracts/erc20.ts';
import { typeName } from '../../oracles/contracts/sites.ts';
import { isEmpowered, type Trust, withTrust } from '../../oracles/contracts/trust.ts';
import { type Wrap, wrapsIn } from '../../oracles/contracts/wraps.ts';
import type { Hex, Observation } from '../../oracles/script.ts';
import { isFinding, type Objection } from '../../reports/contracts.ts';
import type { Recorder, Trace } from '../contracts/recorder.ts';
import { namesOf, type Referee, type Ruling, type Situation } from '../contracts/referee.ts';
import { contractAddress, type Moment, type Stage } from '../contracts/stage.ts';
import { isErc20, placeOfFunction, type Subject } from '../contracts/subject.ts';
import { LedgerReader } from './ledger.ts';

export interface Standing extends Situation {
  trust: Trust;
  /** Every account that may hold tokens. */
  holders: ReadonlySet<Hex>;
  /** Nothing wrapped on the way here, so the ledger can be expected to hold. */
  sound: boolean;
}

const players: Hex[] = Object.values(accounts);

function wrapObjection({
  operation: { site, operands, truth, result },
  kind,
  effects,
  message,
}: Wrap): Objection {
  const { file, line, column, src, expression } = site;
  return {
    key: `${kind} ${file} ${src.split(':', 2)}`,
    site: src,
    kind,
    file,
    line,
    column,
    message,
    expression,
    type: typeName(site.type),
    operands: operands.map(String),
    trueResult: truth === undefined ? null : `${truth}`,
    wrappedResult: `${result}`,
    effects,
  };
}

export class Auditor implements Referee<Standing> {
  readonly opening: Standing;
  private readonly stage: Stage;
  private readonly recorder: Recorder;
  private readonly subject: Subject;
  private readonly names: Map<bigint, string>;
  private readonly reader?: LedgerReader;

  constructor(stage: Stage, recorder: Recorder, subject: Subject) {
    this.stage = stage;
    this.recorder = recorder;
    this.subject = subject;
    this.names = namesOf(subject);
    if (isErc20(subject.entries)) this.reader = new LedgerReader(stage, recorder);
    this.opening = {
      moment: stage.opening,
      trust: new Set(),
      holders: new Set([...players, contractAddress, zeroAddress]),
      sound: true,
    };
  }

  /** Whether the contract was held against the ledger model. */
  get checksLedger(): boolean {
    return this.reader !== undefined && !this.reader.computed;
  }

  async advance(standing: Standing, action: Action): Promise<Ruling<Standing>> {
    const trace = this.recorder.begin();
    const { observation, after } = await this.stage.play(standing.moment, action, this.recorder);
    if (!after) return { observation, trace, objections: [] };
    const objections = wrapsIn(trace.operations, trace.flow).map(wrapObjection);
    let next = { ...standing, moment: after, sound: standing.sound && !objections.some(isFinding) };
    const words = standing.moment.deployed
      ? wordsOf(action.data)
      : wordsOf(`0x00000000${action.data.slice(2)}`);
    const changed = after.state !== standing.moment.state;
    let named =
      changed && !isStandard(action.data) ? players.filter((account) => words.includes(BigInt(account))) : [];

    if (action.callback) objections.push(...(await this.checkReentry(standing.moment, action, after)));
    else if (this.reader && (changed || isStandard(action.data)) && !this.isQuestion(action)) {
      const checked = await this.checkLedger(this.reader, standing, action, observation, trace, after);
      if (checked?.violation && next.sound) objections.push(this.ledgerObjection(checked.violation, action));
      // Being given tokens or an allowance is no power, unless the account's address or a flag is stored too.
      const isAppointed = (account: Hex): boolean =>
        trace.writes.some(
          ({ value }) => value === 1n || value.toString(16).padStart(64, '0').includes(account.slice(2)),
        );
      if (standing.moment.deployed)
        named = named.filter((account) => isAppointed(account) || !checked?.served(account));
      next = {
        ...next,
        holders: checked?.holders ?? next.holders,
      };
    }
    const deployerOnly = isEmpowered(standing.trust, action.sender);
    return {
      observation,
      trace,
      next: { ...next, trust: withTrust(standing.trust, action.sender, named) },
      objections: objections.map((objection) =>
        isFinding(objection) ? { ...objection, deployerOnly } : objection,
      ),
    };
  }

  private isQuestion({ data }: Action): boolean {
    return [erc20.totalSupply, erc20.balanceOf, erc20.allowance].includes(data.slice(2, 10));
  }

  private placeOf({ name }: Action): Place {
    return placeOfFunction(this.subject, name);
  }

  private ledgerObjection({ rule, message, tolerated }: Violation, action: Action): Objection {
    const place = this.placeOf(action);
    const kind = tolerated ? 'erc20-deviation' : 'erc20';
    return { key: `${kind} ${rule} ${place.file} ${place.line}`, kind, ...place, message, rule };
  }

  private async checkLedger(
    reader: LedgerReader,
    { moment, trust, holders: earlier }: Standing,
    action: Action,
    observation: Observation,
    { keys }: Trace,
    afterwards: Moment,
  ): Promise<{ violation?: Violation; holders: Set<Hex>; served: (account: Hex) => boolean } | undefined> {
    const moves = eventsIn(observation, contractAddress, 'Transfer').flatMap(({ from, to }) => [from, to]);
    const words = moment.deployed ? wordsOf(action.data) : [];
    const standardParties = isStandard(action.data) ? words.slice(0, -1).map(addressOf) : [];
    const accountsMet = new Set([...earlier, ...moves, ...standardParties, ...[...keys].map(addressOf)]);
    const end = await reader.read(afterwards, accountsMet);
    const start = moment.deployed ? await reader.read(moment, accountsMet) : end;
    if (!end || !start) return undefined;
    const holders = new Set([...earlier, ...[...accountsMet].filter((account) => end.balances.get(account))]);
    if (!moment.deployed) return { violation: checkSupply(end), holders, served: () => false };

    const debtors = [...accountsMet].filter(
      (account) => (end.balances.get(account) ?? 0n) < (start.balances.get(account) ?? 0n),
    );
    const parties = [
      ...new Set([
        action.sender,
        ...standardParties,
        ...debtors,
        ...players.filter((account) => words.includes(BigInt(account))),
      ]),
    ];
    const withAllowances = async (ledger: Ledger, when: Moment): Promise<Ledger> => ({
      ...ledger,
      allowances: await reader.allowances(when, parties),
    });
    const [before, after] = [await withAllowances(start, moment), await withAllowances(end, afterwards)];
    const violation = checkTurn({
      token: contractAddress,
      action,
      observation,
      before,
      after,
      isEmpowered: (account, owner) => isEmpowered(trust, account, owner),
      nameOf: (account) => this.names.get(BigInt(account)) ?? account,
    });
    const served = (account: Hex): boolean =>
      before.balances.get(account) !== after.balances.get(account) ||
      before.allowances.get(`${action.sender} ${account}`) !==
        after.allowances.get(`${action.sender} ${account}`);
    return { violation, holders, served };
  }

  /** Plays the two calls one after the other, in both orders, and compares what the caller ends up with. */
  private async checkReentry(moment: Moment, action: Action, reentered: Moment): Promise<Objection[]> {
    const outer = { ...action, callback: undefined, delay: '0' };
    const inner = { ...outer, data: action.callback as Hex, value: '0' };
    const wealth = ({ state }: Moment): bigint => state.balances.get(accounts.caller) ?? 0n;
    let honest = -1n;
    for (const order of [
      [outer, inner],
      [inner, outer],
    ]) {
      let now = { ...moment, time: moment.time + BigInt(action.delay) };
      for (const each of order) now = (await this.stage.play(now, each)).after ?? now;
      if (wealth(now) > honest) honest = wealth(now);
    }
    const gain = wealth(reentered) - honest;
    if (gain <= 0n || wealth(reentered) <= wealth(moment)) return [];
    const place = this.placeOf(action);
    const message = `calling back in during ${action.name} takes out ${describeNumber(gain)} wei more than the same calls made one after the other`;
    return [{ key: `reentrancy ${place.file} ${place.line}`, kind: 'reentrancy', ...place, message }];
  }
}
