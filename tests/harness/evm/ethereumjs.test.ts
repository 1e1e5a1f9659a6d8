import { AbiFunction } from 'ox';
import { expect, test } from 'vitest';
import { type EvmVersion, evmVersions } from '../../../generators/dialect/targets.ts';
import { standardInput } from '../../../harness/compilers/input.ts';
import type { Job } from '../../../harness/evm/engine.ts';
import { createEthereumJsEngine } from '../../../harness/evm/ethereumjs.ts';
import { createdAddress } from '../../../harness/evm/link.ts';
import { deployer, type Hex, type Message } from '../../../oracles/script.ts';
import { compilerOf } from '../compilers/fixtures.ts';
import { warmCompilers as warm } from '../fixtures.ts';

const engine = createEthereumJsEngine();
const self = createdAddress(deployer, 0);
const plain: Message = { sender: deployer, value: 0n, data: '0x' };

const word = (value: bigint | Hex): Hex => `0x${BigInt(value).toString(16).padStart(64, '0')}`;

function call(name: string, argument?: bigint, value = 0n): Message {
  const selector = AbiFunction.getSelector(`function ${name}(${argument === undefined ? '' : 'uint256'})`);
  return { ...plain, value, data: `${selector}${argument === undefined ? '' : word(argument).slice(2)}` };
}

async function jobOf(source: string, calls: Message[], evmVersion: EvmVersion = 'osaka', solc = 'latest') {
  const compiler = await compilerOf(solc);
  const target = { version: compiler.version, pipeline: 'legacy', evmVersion } as const;
  const compilation = warm.compile(compiler, standardInput(source, target, {}));
  if (compilation.status !== 'compiled') throw new Error(compilation.message);
  return { contracts: compilation.contracts, main: 'C', evmVersion, deployment: plain, calls } satisfies Job;
}

const run = async (...args: Parameters<typeof jobOf>) => engine.run(await jobOf(...args));

/** A job that calls the given runtime code once. */
function rawJob(code: string, evmVersion: EvmVersion = 'osaka'): Job {
  const size = (code.length / 2).toString(16).padStart(6, '0');
  const contracts = { C: { bytecode: `62${size}80600d6000396000f3${code}`, links: [] } };
  return { contracts, main: 'C', evmVersion, deployment: plain, calls: [plain] };
}

test.each(evmVersions)(
  'on %s, agrees with the unmodified interpreter to the unit of gas',
  async (evmVersion) => {
    const source = `contract C {
    event Sum(uint indexed n, uint sum);
    mapping(uint => uint) sums;
    function sum(uint n) public returns (uint s) {
      for (uint i = 1; i <= n; i++) s += i ** 2 << 1;
      sums[n] = s;
      emit Sum(n, s);
    }
    function nested(uint n) public returns (uint) { return this.sum(n) / n; }
    function starve() public { try this.sum{gas: 5000}(1000) {} catch {} }
  }`;
    const job = await jobOf(
      source,
      [call('sum', 3n), call('nested', 4n), call('nested', 0n), call('starve')],
      evmVersion,
    );
    const fast = await engine.run(job);
    expect(fast.calls.map(({ status, data, starved }) => [status, data, starved])).toEqual([
      ['return', word(28n), false],
      ['return', word(15n), false],
      ['revert', `0x4e487b71${word(0x12n).slice(2)}`, false],
      ['return', '0x', true],
    ]);
    expect(fast).toEqual(await createEthereumJsEngine({ fastPaths: false }).run(job));
  },
);

test.each([
  ['the designated invalid opcode', '600356' + '5bfe', { status: 'invalid' }],
  ['an unassigned opcode', '600356' + '5b0c', { status: 'fault', error: 'invalid opcode' }],
  ['a jump into push data', '600456' + '605b', { status: 'fault', error: 'invalid JUMP' }],
  ['an empty stack', '600356' + '5b01', { status: 'fault', error: 'stack underflow' }],
  ['an endless loop', '5b600056', { status: 'out-of-gas', starved: true, gasUsed: 8_000_000n }],
  ['the end of the code', '600356' + '5b6001', { status: 'return', gasUsed: 15n }],
  ['100 kB of code', '00'.repeat(100_000), { status: 'return' }],
])('runs into %s', async (_, code, expected) => {
  expect((await engine.run(rawJob(code))).calls).toMatchObject([{ data: '0x', ...expected }]);
});

test('an EVM version lacks the opcodes of later ones', async () => {
  const statusOn = async (evmVersion: EvmVersion) =>
    (await engine.run(rawJob('5f', evmVersion))).calls[0]?.status;
  expect([await statusOn('paris'), await statusOn('shanghai')]).toEqual(['fault', 'return']);
});

test.each([
  ['0.4.26', 'byzantium'],
  ['latest', 'osaka'],
] as const)('links libraries of libraries and of created contracts on %s', async (solc, evmVersion) => {
  const source = `
    library A { function f(uint x) public pure returns (uint) { return B.f(x) + 1; } }
    library B { function f(uint x) public pure returns (uint) { return x * 10; } }
    library D { function f(uint x) public pure returns (uint) { return x * 1000; } }
    contract Child { function f(uint x) public pure returns (uint) { return D.f(x); } }
    contract C {
      function f(uint x) public returns (uint) { return A.f(x) + (new Child()).f(x); }
      function me() public view returns (address) { return address(this); }
    }`;
  const { calls } = await run(source, [call('f', 2n), call('me')], evmVersion, solc);
  expect(calls.map(({ data }) => data)).toEqual([word(2021n), word(self)]);
});

const store = `contract C {
  event Set(uint indexed to) anonymous;
  uint x;
  constructor(uint start) payable { require(start != 13, "no"); x = start; }
  function set(uint to) public payable { x = to; emit Set(to); require(to != 13); }
  function attempt(uint to) public { try this.set(to) {} catch {} }
  function wobble() public { x++; x--; }
}`;

test('reports logs and state, and a failed frame leaves neither', async () => {
  const job = await jobOf(store, [
    call('set', 13n, 5n),
    call('attempt', 13n),
    call('wobble'),
    call('set', 2n, 4n),
    call('set', 0n),
  ]);
  const { deployment, calls } = await engine.run({
    ...job,
    deployment: { ...plain, value: 3n, data: word(1n) },
  });
  const state = (x: bigint, balance: bigint) => ({
    storage: new Map(x ? [[self, new Map([[0n, x]])]] : []),
    balances: new Map([[self, balance]]),
  });
  expect(deployment).toMatchObject({ status: 'return', data: '0x' });
  expect(deployment.state).toEqual(state(1n, 3n));
  for (const unchanged of calls.slice(0, 3)) {
    expect(unchanged.state).toBe(deployment.state);
    expect(unchanged.logs).toEqual([]);
  }
  expect(calls[3]?.logs).toEqual([{ address: self, topics: [word(2n)], data: '0x' }]);
  expect(calls.slice(3).map((observation) => observation.state)).toEqual([state(2n, 7n), state(0n, 7n)]);
});

test('makes no calls after a failed deployment', async () => {
  const job = await jobOf(store, [call('wobble')]);
  expect(await engine.run({ ...job, deployment: { ...plain, data: word(13n) } })).toMatchObject({
    deployment: { status: 'revert', data: expect.stringMatching(/^0x08c379a0/) },
    calls: [],
  });
});

test('each call is a transaction of its own, and each job a world of its own', async () => {
  const source = `contract C {
    uint x = 1;
    uint transient t;
    function f() public returns (uint) { x++; return ++t; }
  }`;
  const job = await jobOf(source, [call('f'), call('f')]);
  const first = await engine.run(job);
  expect(first.calls.map(({ data }) => data)).toEqual([word(1n), word(1n)]);
  // A slot left warm or dirty would make the second call cheaper.
  expect(first.calls[1]?.gasUsed).toBe(first.calls[0]?.gasUsed);
  expect(await Promise.all([engine.run(job), engine.run(job)])).toEqual([first, first]);
});

test('a reverted creation gives its nonce back', async () => {
  const source = `contract Child { uint x = 7; constructor() payable {} }
    contract C {
      function make(uint keep) public payable returns (Child c) { c = new Child{value: 1}(); require(keep > 0); }
    }`;
  const { calls } = await run(
    source,
    [1n, 0n, 1n].map((keep) => call('make', keep, 1n)),
  );
  const children = [createdAddress(self, 1), createdAddress(self, 2)] as const;
  expect(calls.map(({ data }) => data)).toEqual([word(children[0]), '0x', word(children[1])]);
  expect(calls[2]?.state).toEqual({
    storage: new Map(children.map((child) => [child, new Map([[0n, 7n]])])),
    balances: new Map(children.map((child) => [child, 1n])),
  });
});

test.each([
  ['shanghai', '0x', 0],
  ['cancun', word(1n), 1],
] as const)('selfdestruct follows the rules of %s', async (evmVersion, data, contracts) => {
  const source =
    'contract C { uint public x = 1; function end() public { selfdestruct(payable(msg.sender)); } }';
  const [, after] = (await run(source, [call('end'), call('x')], evmVersion)).calls;
  expect([after?.data, after?.state.storage.size]).toEqual([data, contracts]);
});

test('a call to the KZG precompile is left unjudged', async () => {
  const source = 'contract C { function f() public returns (bool ok) { (ok, ) = address(10).call(""); } }';
  expect((await run(source, [call('f')])).calls).toMatchObject([{ status: 'return', starved: true }]);
});
