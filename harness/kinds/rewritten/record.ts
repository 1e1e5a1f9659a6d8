/** Turns a contract into a semantic test, by calling it and writing down what it does. */
import type { Dice } from '../../../generators/arbitraries/dice.ts';
import { calldataOf, type Entry, signatureOf } from '../../../generators/contracts/abi.ts';
import { anyInvocation, plausibleValue } from '../../../generators/contracts/arguments.ts';
import {
  isoltestAccount,
  type SemanticTest,
  type TestCall,
} from '../../../generators/syntax/isoltest/format.ts';
import { writeLog, writeResult } from '../../../oracles/isoltest.ts';
import type { Contract, Observation } from '../../../oracles/script.ts';
import { entriesOf } from '../../compilers/abi.ts';
import type { Host } from '../written/host.ts';

const callsRecorded = 60;

function lineOf(signature: string, value: bigint, args: string, { status, data }: Observation): TestCall {
  const response = { fails: status !== 'return', data: data.slice(2) };
  return {
    line: 1,
    signature,
    value,
    args: [args],
    fails: response.fails,
    result: response.data,
    resultText: writeResult(response),
    effects: [],
  };
}

/** Gives nothing when the contract needs a library, or does not deploy with plausible arguments. */
export async function recorded(
  dice: Dice,
  host: Host,
  test: SemanticTest,
  contract: Contract,
): Promise<SemanticTest | undefined> {
  const accounts = [0, 1, 2].map((index) => BigInt(isoltestAccount(index)));
  const [creation] = entriesOf(contract, 'constructor');
  const entries = entriesOf(contract, 'function');
  if (contract.links.length > 0 || entries.length === 0) return undefined;
  const around = {
    now: 0n,
    block: 0n,
    accounts: accounts.slice(0, 1),
    contractFor: (): undefined => undefined,
  };
  const args = (creation?.inputs ?? []).map((parameter, position) =>
    plausibleValue(dice, around, parameter, position),
  );
  const encoded = creation
    ? calldataOf({ entry: creation, args, sender: 0n, value: 0n, delay: 0n }).slice(2)
    : '';
  const { address, observation } = await host.create(contract.bytecode + encoded, 0n);
  if (observation.status !== 'return') return undefined;
  const played: [TestCall, Observation][] = [
    [lineOf('constructor()', 0n, encoded, observation), observation],
  ];
  const seen: bigint[] = [];
  for (let left = callsRecorded; left > 0; left--) {
    const entry: Entry = dice.pick(entries);
    const call = anyInvocation(
      dice,
      { senders: accounts, addresses: accounts, constants: [], texts: [], seen },
      entry,
    );
    const data = calldataOf(call).slice(2);
    const outcome = await host.call(address, data, call.value);
    // A call that runs out of gas ends at a point that any rewrite moves.
    if (outcome.starved) break;
    if (outcome.data.length === 66) seen.push(BigInt(outcome.data));
    played.push([lineOf(signatureOf(entry.name, entry.inputs), call.value, data.slice(8), outcome), outcome]);
  }
  const calls = played.map(([call, { logs }]) => ({
    ...call,
    effects: logs.map((log) => ({ text: writeLog(log, [], address) })),
  }));
  return { ...test, settings: { ...test.settings, targetContract: contract.name }, calls };
}
