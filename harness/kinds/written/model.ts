import type { Target } from '../../../generators/dialect/targets.ts';
import type { ReadProgram } from '../../../generators/reader/program.ts';
import {
  isoltestAccount,
  isoltestFacts,
  type SemanticTest,
  type TestCall,
} from '../../../generators/syntax/isoltest/format.ts';
import type { Contract as ModelContract } from '../../../generators/syntax/program.ts';
import { compareResponse, type Response } from '../../../oracles/isoltest.ts';
import { isPrecompiled } from '../../../oracles/model/builtins.ts';
import { hexOf } from '../../../oracles/model/bytes.ts';
import type { Trace } from '../../../oracles/model/machine.ts';
import {
  type Bounds,
  Life,
  type Prediction,
  sourceBounds,
  usualBounds,
} from '../../../oracles/model/simulation.ts';
import type { Contract, Hex, Message, Observation, State } from '../../../oracles/script.ts';
import { semanticsOf } from '../../../oracles/semantics.ts';
import type { Ruling } from '../../../oracles/verdict.ts';
import { createdAddress } from '../../evm/link.ts';
import { performCalls } from './calls.ts';
import { factsAt, type TestHost } from './host.ts';
import type { ReadTest } from './reading.ts';

/** Runs a semantic test on the model, in isoltest's world, with no bytecode. */

/** It says that an unjudged transaction failed, and that takes no effect and no block. */
class ModelHost implements TestHost {
  sender = isoltestAccount(0);
  /** Of the last transaction. */
  prediction?: Prediction;
  /** The contract that was created last. */
  deployed?: string;
  private readonly life: Life;
  private readonly read: ReadProgram;
  private readonly target: Target;
  private state: State = { storage: new Map(), balances: new Map() };
  private nonce = 1n;
  private blocks = 0n;

  constructor(read: ReadProgram, target: Target, bounds: Bounds, trace?: Trace) {
    this.read = read;
    this.target = target;
    this.life = new Life(read.program, semanticsOf(target), trace, bounds);
    const { world } = this.life;
    world.isForeign = (address) => isPrecompiled(address) || address === isoltestFacts(0n)['block.coinbase'];
    world.reusesNonces = true;
    for (let index = 0; index < 10; index++) world.paid.set(BigInt(isoltestAccount(index)), true);
  }

  async create(
    { file, name }: Contract,
    _: string,
    args: string,
    value: bigint,
  ): ReturnType<TestHost['create']> {
    const contract = this.read.contracts.get(`${file}:${name}`) as ModelContract;
    const address = createdAddress(this.sender, Number(this.nonce));
    this.deployed = contract.name;
    const observation = this.transact({ value, data: hexOf(args) }, { contract, nonce: this.nonce });
    if (observation.status === 'return') this.nonce++;
    return { address, observation, code: '0x' };
  }

  async call(to: Hex, data: string, value: bigint): Promise<Observation> {
    return this.transact({ value, data: hexOf(data) }, { to: BigInt(to) });
  }

  async balanceOf(address: Hex): Promise<bigint> {
    const { accounts, paid, isForeign } = this.life.world;
    const owner = BigInt(address);
    if (!accounts.has(owner) && (paid.has(owner) || isForeign(owner)))
      this.prediction = {
        status: 'unspecified',
        reason: 'the balance of an outside account is read',
        message: { sender: address, value: 0n, data: '0x' },
      };
    return this.state.balances.get(address) ?? 0n;
  }

  private transact(
    message: Omit<Message, 'sender'>,
    to: { to: bigint } | { contract: ModelContract; nonce: bigint },
  ): Observation {
    const facts = factsAt(this.blocks + 1n, this.target.evmVersion);
    const prediction = this.life.transact({ ...message, ...to, sender: this.sender, facts });
    this.prediction = prediction;
    if (prediction.status !== 'unspecified') {
      this.blocks++;
      const storage = [...prediction.state.storage].filter(([, slots]) => slots.size > 0);
      this.state = { balances: prediction.state.balances, storage: new Map(storage) };
    }
    const common = { starved: false, gasUsed: 0n, state: this.state };
    if (prediction.status === 'return')
      return { ...common, status: 'return', data: prediction.data, logs: prediction.logs };
    const [failure] = prediction.status === 'fail' ? prediction.failures : [];
    return {
      ...common,
      status: 'revert',
      data: hexOf(failure?.form === 'revert' ? failure.data : ''),
      logs: [],
    };
  }
}

/** One line of a test, with what the model makes of it. A built-in that it can answer has no prediction. */
export interface Foreseen {
  call: TestCall;
  response: Response;
  contract: Hex;
  /** The name of the contract there. */
  name?: string;
  prediction?: Prediction;
}

/** The test's deployment comes first, whether or not it has a line. Gives the reason if the model cannot start. */
export async function foresee(
  read: ReadTest,
  test: SemanticTest,
  target: Target,
  { bounds = sourceBounds, trace }: { bounds?: Bounds; trace?: Trace } = {},
): Promise<Foreseen[] | string> {
  if ('obstacle' in read) return read.obstacle;
  const program = { ...read.program, revertStrings: test.settings.revertStrings };
  const host = new ModelHost({ ...read, program }, target, bounds, trace);
  const contracts = [...read.contracts.keys()].map((key): Contract => {
    const colon = key.lastIndexOf(':');
    return { file: key.slice(0, colon), name: key.slice(colon + 1), bytecode: '', links: [] };
  });
  const lines: Foreseen[] = [];
  const lenient = {
    ...withDeployment(test),
    settings: { ...test.settings, allowNonExistingFunctions: true },
  };
  const { disagreements } = await performCalls(host, lenient, contracts, (call, response, contract) => {
    lines.push({ call, response, contract, name: host.deployed, prediction: host.prediction });
    host.prediction = undefined;
    return lines.length === 1 && response.fails ? 'enough' : undefined;
  });
  return disagreements.length > 0
    ? `it needs ${disagreements[0]?.expected.replace('->', 'a library that it can deploy')}`
    : lines;
}

export function withDeployment(test: SemanticTest): SemanticTest {
  const [first] = test.calls;
  if (first?.signature === 'constructor()') return test;
  const deployment = { line: first?.line ?? 1, signature: 'constructor()', value: 0n, args: [] };
  return {
    ...test,
    calls: [{ ...deployment, fails: false, result: '', resultText: '', effects: [] }, ...test.calls],
  };
}

/** isoltest gives each call a hundred million gas. */
const testBounds: Bounds = { ...sourceBounds, fuel: 20 * usualBounds.fuel };

/** Holds the model itself to a test's expectations. The test is judged only if every line is. */
export async function examineOnModel(read: ReadTest, test: SemanticTest, target: Target): Promise<Ruling> {
  const lines = await foresee(read, test, target, { bounds: testBounds });
  if (typeof lines === 'string') return { status: 'not-judged', reason: 'unmodelled', message: lines };
  const judged = { status: 'judged', checks: test.calls.length, returned: 0, starved: 0 } as const;
  for (const [step, { call, response, contract, prediction }] of lines.entries()) {
    if (prediction?.status === 'unspecified')
      return { status: 'not-judged', reason: 'unmodelled', message: prediction.reason };
    const isAllowed =
      prediction?.status === 'fail' &&
      call.fails &&
      prediction.failures.some(
        (failure) =>
          failure.form === 'any' || (failure.form === 'revert' ? failure.data : '') === call.result,
      );
    const difference = !isAllowed && compareResponse(call, response, contract);
    if (difference) {
      const place = { step, line: call.line, call: call.signature, site: call.signature };
      return {
        ...judged,
        mismatches: [
          {
            kind: 'failed-expectation',
            ...place,
            expected: difference.expected,
            actual: `${difference.actual} (in the model)`,
          },
        ],
      };
    }
  }
  return { ...judged, mismatches: [] };
}
