/** Reads a token's ledger through its own functions. */
import { type Action, accounts, addressOf } from '../../../oracles/contracts/accounts.ts';
import { erc20, type Ledger } from '../../../oracles/contracts/erc20.ts';
import type { Hex } from '../../../oracles/script.ts';
import type { Recorder, Recording } from '../search/recorder.ts';
import type { Sandbox, Snapshot } from '../search/sandbox.ts';

/** The answers to one question, by the values of the slots that it reads. */
interface Answers {
  reads: Recording['reads'];
  byValues: Map<string, bigint | undefined>;
}

const mostAnswers = 500;

export class LedgerReader {
  /** Balances are worked out, as those of a rebasing token are, so they need not add up. */
  computed = false;
  private readonly sandbox: Sandbox;
  private readonly recorder: Recorder;
  private readonly answers = new Map<string, Answers>();

  constructor(sandbox: Sandbox, recorder: Recorder) {
    this.sandbox = sandbox;
    this.recorder = recorder;
  }

  /** Without the allowances. Absent when the token does not answer. */
  async read(snapshot: Snapshot, holders: Iterable<Hex>): Promise<Ledger | undefined> {
    const supply = await this.ask(snapshot, erc20.totalSupply);
    const ledger: Ledger = { supply: supply ?? 0n, balances: new Map(), allowances: new Map() };
    // Some tokens refuse to answer for the zero address.
    for (const holder of holders)
      ledger.balances.set(holder, (await this.ask(snapshot, erc20.balanceOf, holder)) ?? 0n);

    const answers =
      supply !== undefined && (await this.ask(snapshot, erc20.balanceOf, accounts.alice)) !== undefined;
    return answers && !this.computed ? ledger : undefined;
  }

  async allowances(snapshot: Snapshot, parties: Hex[]): Promise<Ledger['allowances']> {
    const allowances = new Map<string, bigint>();
    for (const owner of parties)
      for (const spender of parties)
        allowances.set(
          `${owner} ${spender}`,
          (await this.ask(snapshot, erc20.allowance, owner, spender)) ?? 0n,
        );
    return allowances;
  }

  private async ask(snapshot: Snapshot, selector: string, ...args: Hex[]): Promise<bigint | undefined> {
    const question = selector + args.join('');
    const valuesOf = (reads: Recording['reads']): string =>
      reads.map(([address, slot]) => snapshot.state.storage.get(address)?.get(slot)?.toString(16)).join();
    let known = this.answers.get(question);
    if (known?.byValues.has(valuesOf(known.reads))) return known.byValues.get(valuesOf(known.reads));

    const data: Hex = `0x${selector}${args.map((address) => address.slice(2).padStart(64, '0')).join('')}`;
    const action: Action = { sender: addressOf(1n << 100n), value: '0', delay: '0', data, name: '' };
    const recording = this.recorder.begin();
    const { observation, after } = await this.sandbox.play(snapshot, action, this.recorder);
    const answer = after && observation.data.length === 66 ? BigInt(observation.data) : undefined;
    this.computed ||= recording.divides && selector === erc20.balanceOf;
    if (recording.situated) return answer;
    if (!known || `${known.reads}` !== `${recording.reads}` || known.byValues.size > mostAnswers) {
      known = { reads: recording.reads, byValues: new Map() };
      this.answers.set(question, known);
    }
    known.byValues.set(valuesOf(known.reads), answer);
    return answer;
  }
}
