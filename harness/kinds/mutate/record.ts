/** Turns a contract into a semantic test: draws calls for it, and writes down what it does. */

import type { Dice } from '../../../generators/arbitraries/dice.ts';
import { calldataOf, type Entry, signatureOf } from '../../../generators/contracts/abi.ts';
import { anyInvocation, anyValue } from '../../../generators/contracts/arguments.ts';
import { plausibleValue } from '../../../generators/contracts/plausible.ts';
import type { EvmVersion } from '../../../generators/dialect/targets.ts';
import {
  isoltestAccount,
  type SemanticTest,
  type TestCall,
} from '../../../generators/syntax/isoltest/format.ts';
import { parseSemanticTest } from '../../../generators/syntax/isoltest/parse.ts';
import { printSemanticTest } from '../../../generators/syntax/isoltest/print.ts';
import { codeOf } from '../../../generators/syntax/observers.ts';
import { compareResponse, type Response, writeLog, writeResult } from '../../../oracles/isoltest.ts';
import type { Digits } from '../../../oracles/model/bytes.ts';
import { damaged } from '../../../oracles/model/simulation.ts';
import type { Contract, Hex } from '../../../oracles/script.ts';
import { entriesOf } from '../../compilers/abi.ts';
import type { Tools } from '../common/tools.ts';
import { lastSource } from '../written/applicability.ts';
import { performCalls, type TestRun } from '../written/calls.ts';
import { Host } from '../written/host.ts';

/** A program may loop for ever. */
const callGas = 1_500_000n;

export function lineOf(signature: string, value: bigint, args: string): TestCall {
  return { line: 1, signature, value, args: [args], fails: false, result: '', resultText: '', effects: [] };
}

/** The libraries that a contract needs, each after those that it needs itself. */
function librariesOf(
  { links }: Contract,
  all: Contract[],
  seen = new Set<Contract>(),
): SemanticTest['libraries'] {
  return links.flatMap(({ file, library }) => {
    const found = all.find((each) => each.file === file && each.name === library);
    if (!found || seen.has(found)) return [];
    seen.add(found);
    return [...librariesOf(found, all, seen), { line: 1, file, name: library }];
  });
}

/** Where a narrower type ends, alone or with a few low bits that a cast keeps. */
const corners = [8n, 16n, 32n, 64n, 128n, 160n, 248n, 255n].flatMap((bits) => [
  1n << bits,
  (1n << bits) + 3n,
]);

/** Arguments that are cut short, or have one bit flipped. */
function anyHarm(dice: Dice, args: Digits): Digits {
  const word = dice.int(0, Math.max(0, args.length / 64 - 1));
  const mask = 1n << BigInt(dice.pick([0, 5, 6, 8, 64, 160, 255]));
  return damaged(
    args,
    dice.chance(0.5) ? { harm: 'truncate', bytes: dice.pick([1, 32, 32, 64]) } : { harm: 'flip', word, mask },
  );
}

/**
 * The test with a deployment and up to `count` calls of the contract, which take its functions in turn. They expect
 * nothing. Unless `isWild`, the constructor gets arguments that it is likely to take.
 */
export function withCalls(
  dice: Dice,
  test: SemanticTest,
  contract: Contract,
  all: Contract[],
  count: number,
  { isWild = false } = {},
): SemanticTest {
  const accounts = [0, 1, 2].map((index) => BigInt(isoltestAccount(index)));
  const written = lastSource(test).content.match(/\b(0x[\da-f]{1,64}|\d{1,77})\b/g) ?? [];
  const seen = [0n, 1n, 2n, ...new Set(written)].map(BigInt);
  const dictionary = {
    senders: accounts,
    addresses: accounts,
    constants: corners,
    texts: [],
    seen,
    tokens: [],
  };
  const [creation] = entriesOf(contract, 'constructor');
  const around = {
    now: 0n,
    block: 0n,
    accounts: accounts.slice(0, 1),
    contractFor: (): undefined => undefined,
  };
  const args = (creation?.inputs ?? []).map((parameter, position) =>
    isWild ? anyValue(dice, dictionary, parameter) : plausibleValue(dice, around, parameter, position),
  );
  const encoded = creation
    ? calldataOf({ entry: creation, args, sender: 0n, value: 0n, delay: 0n }).slice(2)
    : '';
  // Arguments for an array of a million elements would take for ever to write. Libraries list types by their names.
  const entries = entriesOf(contract, 'function').filter(({ inputs }) =>
    signatureOf('', inputs)
      .split(/[(),]|\[\d{0,2}\]/)
      .every((type) => /^(u?int\d+|u?fixed\d+x\d+|bytes\d*|bool|address|string|function|)$/.test(type)),
  );
  const isLibrary = test.sources.some(
    ({ content }) => /library\s/.test(content) && codeOf([{ content }]).includes(`library ${contract.name} `),
  );
  const hasDefault = contract.abi?.some((entry) =>
    /^(fallback|receive)$/.test((entry as { type: string }).type),
  );
  const anyCall = (entry?: Entry): TestCall => {
    if (!entry) return lineOf('()', BigInt(dice.int(0, 1)), dice.pick(['', 'fa11bacc', 'fa11'.repeat(18)]));
    const call = anyInvocation(dice, dictionary, entry);
    const data = calldataOf(call).slice(10);
    const value = dice.chance(0.02) && !isLibrary ? 1n : call.value;
    return lineOf(
      signatureOf(entry.name, entry.inputs),
      value,
      data && dice.chance(0.12) ? anyHarm(dice, data) : data,
    );
  };
  // A function without arguments has less to show after its first calls.
  const turns = Array.from({ length: count }, (_, turn) =>
    dice.shuffled([
      ...entries.filter(({ inputs }) => turn < 3 || inputs.length > 0 || turn % 4 === 0),
      ...(hasDefault && turn < 6 ? [undefined] : []),
    ]),
  ).flat();
  return {
    ...test,
    settings: { ...test.settings, targetContract: [contract.file, contract.name].filter(Boolean).join(':') },
    libraries: librariesOf(contract, all),
    calls: [
      lineOf('constructor()', BigInt(isWild && dice.chance(0.3) && !isLibrary), encoded),
      ...turns.slice(0, count).map(anyCall),
    ],
  };
}

/** The line as it is written for a call with that response. */
export function expecting(call: TestCall, response: Response, address: Hex): TestCall {
  const effects = response.logs.map((log) => ({ text: writeLog(log, [], address) }));
  return { ...call, resultText: writeResult(response), effects };
}

/**
 * The test, expecting what these contracts do. It ends before the first call that meets a limit of the EVM, which
 * other code meets elsewhere, and after a deployment that fails.
 */
export async function recorded(
  { engine }: Tools,
  test: SemanticTest,
  contracts: Contract[],
  evmVersion: EvmVersion,
): Promise<SemanticTest> {
  const calls: TestCall[] = [];
  await engine.withChain(evmVersion, (chain) =>
    performCalls(new Host(chain, evmVersion, callGas), test, contracts, (call, response, address, seen) => {
      if (seen?.starved || seen?.curbed || seen?.status === 'fault') return 'enough';
      calls.push(expecting(call, response, address));
      return call.signature === 'constructor()' && response.fails ? 'enough' : undefined;
    }),
  );
  return parseSemanticTest(printSemanticTest({ ...test, calls })) as SemanticTest;
}

/** Makes the calls of a recorded test on other code, with five times the gas, as far as the first that differs. */
export function repeated(
  { engine }: Tools,
  test: SemanticTest,
  contracts: Contract[],
  evmVersion: EvmVersion,
): Promise<TestRun> {
  let differs = false;
  return engine.withChain(evmVersion, (chain) =>
    performCalls(new Host(chain, evmVersion, 5n * callGas), test, contracts, (call, response, address) => {
      const difference = differs ? 'enough' : compareResponse(call, response, address);
      differs = difference !== undefined;
      return difference;
    }),
  );
}
