/** The oracle of `audit`: it objects to silent wraps, to breaches of the ERC-20 ledger, and to gains by re-entry. */

import { describeNumber } from '../../../generators/syntax/numbers.ts';
import type { Place } from '../../../generators/syntax/solc-ast.ts';
import { isWrapperFile } from '../../../generators/syntax/wrapper-names.ts';
import {
  type Action,
  accounts,
  addressOf,
  wordsOf,
  zeroAddress,
} from '../../../oracles/contracts/accounts.ts';
import {
  checkSupply,
  checkTurn,
  erc20,
  eventsIn,
  isStandard,
  type Ledger,
  type Violation,
} from '../../../oracles/contracts/erc20.ts';
import { checkReturn, checkZero, withZero } from '../../../oracles/contracts/erc20-interface.ts';
import { typeName } from '../../../oracles/contracts/integers.ts';
import { originsOf } from '../../../oracles/contracts/shadows.ts';
import { isEmpowered, type Trust, withTrust } from '../../../oracles/contracts/trust.ts';
import { type Wrap, wrapsIn } from '../../../oracles/contracts/wraps.ts';
import type { Hex, Observation } from '../../../oracles/script.ts';
import { bitsOf, occupantsOf } from '../../../oracles/wording/slots.ts';
import { type Alert, isFinding } from '../../../reports/contracts.ts';
import { isErc20 } from '../search/helper-set.ts';
import {
  type ContractOracle,
  namesOf,
  type SearchState,
  type StepResult,
  wordingFor,
} from '../search/oracle.ts';
import type { Recorder, Recording } from '../search/recorder.ts';
import { contractAddress, type Sandbox, type Snapshot } from '../search/sandbox.ts';
import { placeOfFunction, type Subject } from '../search/subject.ts';
import { LedgerReader } from './ledger.ts';

export interface AuditState extends SearchState {
  trust: Trust;
  /** Every account that may hold tokens. */
  holders: ReadonlySet<Hex>;
  /** Nothing wrapped on the way here, so the ledger can be expected to hold. */
  sound: boolean;
  /** The hashes and packed words that were stored on the way here. */
  patterns: bigint[];
}

const mostVariablesNamed = 4;
const players: Hex[] = Object.values(accounts);

/** An account that never sends may still be appointed, as the owner from whom a sale takes its tokens. */
function accountsAmong(words: bigint[]): Hex[] {
  return words.filter((word) => word >= 0x100n && word >> 160n === 0n).map(addressOf);
}

function wrapAlert({
  operation: { site, operands, truth, result },
  kind,
  effects,
  message,
  evidence,
}: Wrap): Alert {
  const { file, line, column, src, expression } = site;
  return {
    // A finding at a site replaces the note whose key differs from its own by this prefix.
    key: `${kind === 'wrap' ? '' : 'harmless-'}wrap ${file} ${src.split(':', 2)}`,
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
    ...(evidence && { evidence }),
  };
}

export class Auditor implements ContractOracle<AuditState> {
  readonly opening: AuditState;
  private readonly sandbox: Sandbox;
  private readonly recorder: Recorder;
  private readonly subject: Subject;
  private readonly names: Map<bigint, string>;
  private readonly reader?: LedgerReader;

  constructor(sandbox: Sandbox, recorder: Recorder, subject: Subject) {
    this.sandbox = sandbox;
    this.recorder = recorder;
    this.subject = subject;
    this.names = namesOf(subject);
    if (isErc20(subject.entries)) this.reader = new LedgerReader(sandbox, recorder);
    this.opening = {
      snapshot: sandbox.opening,
      trust: new Set(),
      holders: new Set([...players, contractAddress, zeroAddress]),
      sound: true,
      patterns: [],
    };
  }

  /** Whether the contract was held against the ledger model. */
  get checksLedger(): boolean {
    return this.reader !== undefined && !this.reader.computed;
  }

  async advance(state: AuditState, action: Action): Promise<StepResult<AuditState>> {
    const recording = this.recorder.begin(undefined, state.patterns);
    const { observation, after } = await this.sandbox.play(state.snapshot, action, this.recorder);
    if (!after) return { observation, recording, alerts: [] };
    const isWrapper = isWrapperFile(this.subject.contract.file) && !this.subject.scene;
    const changed = after.state !== state.snapshot.state;
    const alerts = wrapsIn(recording.flow, { isWrapper, changed }).map((wrap): Alert => {
      const storedIn = wrap.effects.includes('storage')
        ? this.variablesReached(wrap, action, recording, after)
        : [];
      return { ...wrapAlert(wrap), ...(storedIn.length > 0 && { storedIn }) };
    });
    const patterns = [...state.patterns, ...(recording.flow.words?.stored ?? [])];
    let next = { ...state, snapshot: after, patterns, sound: state.sound && !alerts.some(isFinding) };
    const words = state.snapshot.deployed
      ? wordsOf(action.data)
      : wordsOf(`0x00000000${action.data.slice(2)}`);
    // Whoever sends a signed message acts for its signer, in that one call.
    const signers = observation.signed?.map(({ signer }) => signer) ?? [];
    const trust = signers.reduce((all, signer) => withTrust(all, signer, [action.sender]), state.trust);
    let named = changed && !isStandard(action.data) ? accountsAmong(words) : [];

    if (this.reader && state.snapshot.deployed && !action.to && !action.callback)
      alerts.push(...(await this.checkInterface(state.snapshot, action, observation)));
    if (action.callback) alerts.push(...(await this.checkReentry(state.snapshot, action, after)));
    else if (this.reader && (changed || isStandard(action.data)) && !this.isQuestion(action)) {
      const turn = action.to ? { ...action, data: '0x' as Hex } : action;
      const checked = await this.checkLedger(
        this.reader,
        { ...state, trust },
        turn,
        observation,
        recording,
        after,
      );
      // Another contract acts on the token with powers of its own.
      if (checked?.violation && action.to) next.sound &&= checked.violation.rule !== 'supply';
      else if (checked?.violation && next.sound) alerts.push(this.ledgerAlert(checked.violation, action));
      // Being given tokens or an allowance is no power, unless the account's address or a flag is stored too.
      const isAppointed = (account: Hex): boolean =>
        recording.writes.some(
          ({ value }) => value === 1n || value.toString(16).padStart(64, '0').includes(account.slice(2)),
        );
      if (state.snapshot.deployed)
        named = named.filter((account) => isAppointed(account) || !checked?.served(account));
      next = {
        ...next,
        holders: checked?.holders ?? next.holders,
      };
    }
    const deployerOnly = isEmpowered(trust, action.sender);
    return {
      observation,
      recording,
      next: { ...next, trust: withTrust(state.trust, action.sender, named) },
      alerts: alerts.map((alert) => (isFinding(alert) ? { ...alert, deployerOnly } : alert)),
    };
  }

  private variablesReached(
    { operation }: Wrap,
    action: Action,
    recording: Recording,
    { state }: Snapshot,
  ): string[] {
    const wording = wordingFor(this.subject, action, recording);
    const words = [state.storage.get(wording.address as Hex) ?? new Map()];
    return [...recording.flow.slots]
      .filter(
        ([key, shadow]) =>
          originsOf([shadow]).some(({ wrap }) => wrap === operation) &&
          key.startsWith(wording.address as Hex),
      )
      .slice(0, mostVariablesNamed)
      .flatMap(([key, { bits }]) =>
        occupantsOf(wording, BigInt(key.split(' ')[1] as string), words).filter(
          (each) => (bitsOf(each) & bits) !== 0n,
        ),
      )
      .map(({ name }) => name);
  }

  private isQuestion({ data }: Action): boolean {
    return [erc20.totalSupply, erc20.balanceOf, erc20.allowance].includes(data.slice(2, 10));
  }

  private placeOf({ name }: Action): Place {
    return placeOfFunction(this.subject, name);
  }

  private ledgerAlert({ rule, message, tolerated }: Violation, action: Action): Alert {
    const place = this.placeOf(action);
    const kind = tolerated ? 'erc20-deviation' : 'erc20';
    return { key: `${kind} ${rule} ${place.file} ${place.line}`, kind, ...place, message, rule };
  }

  private async checkInterface(
    snapshot: Snapshot,
    action: Action,
    observation: Observation,
  ): Promise<Alert[]> {
    const zero = withZero(action, observation);
    const played = zero && (await this.sandbox.play(snapshot, zero));
    return [
      checkReturn(action, observation),
      played && checkZero(contractAddress, action, played.observation, observation),
    ].flatMap((violation) => (violation ? this.ledgerAlert(violation, action) : []));
  }

  private async checkLedger(
    reader: LedgerReader,
    { snapshot, trust, holders: earlier }: AuditState,
    action: Action,
    observation: Observation,
    { keys }: Recording,
    afterwards: Snapshot,
  ): Promise<{ violation?: Violation; holders: Set<Hex>; served: (account: Hex) => boolean } | undefined> {
    const moves = eventsIn(observation, contractAddress, 'Transfer').flatMap(({ from, to }) => [from, to]);
    const words = snapshot.deployed ? wordsOf(action.data) : [];
    const standardParties = isStandard(action.data) ? words.slice(0, -1).map(addressOf) : [];
    const accountsMet = new Set([...earlier, ...moves, ...standardParties, ...[...keys].map(addressOf)]);
    const end = await reader.read(afterwards, accountsMet);
    const start = snapshot.deployed ? await reader.read(snapshot, accountsMet) : end;
    if (!end || !start) return undefined;
    const holders = new Set([...earlier, ...[...accountsMet].filter((account) => end.balances.get(account))]);
    if (!snapshot.deployed) return { violation: checkSupply(end), holders, served: () => false };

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
    const withAllowances = async (ledger: Ledger, when: Snapshot): Promise<Ledger> => ({
      ...ledger,
      allowances: await reader.allowances(when, parties),
    });
    const [before, after] = [await withAllowances(start, snapshot), await withAllowances(end, afterwards)];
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
  private async checkReentry(snapshot: Snapshot, action: Action, reentered: Snapshot): Promise<Alert[]> {
    const outer = { ...action, callback: undefined, delay: '0' };
    const inner = { ...outer, data: action.callback as Hex, value: '0' };
    const wealth = ({ state }: Snapshot): bigint => state.balances.get(accounts.caller) ?? 0n;
    let honest = -1n;
    for (const order of [
      [outer, inner],
      [inner, outer],
    ]) {
      let now = { ...snapshot, time: snapshot.time + BigInt(action.delay) };
      for (const each of order) now = (await this.sandbox.play(now, each)).after ?? now;
      if (wealth(now) > honest) honest = wealth(now);
    }
    const gain = wealth(reentered) - honest;
    if (gain <= 0n || wealth(reentered) <= wealth(snapshot)) return [];
    const place = this.placeOf(action);
    const message = `calling back in during ${action.name} takes out ${describeNumber(gain)} wei more than the same calls made one after the other`;
    return [{ key: `reentrancy ${place.file} ${place.line}`, kind: 'reentrancy', ...place, message }];
  }
}
