/** Has forge run a set-up in a copy of the project, and reads the state that it leaves. */

import { existsSync, mkdtempSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import * as Address from 'ox/Address';
import { z } from 'zod';
import { stringLiteral } from '../../generators/syntax/tokens.ts';
import { addressOf, cheatcodes } from '../../oracles/contracts/accounts.ts';
import { isCodeOf } from '../../oracles/contracts/code-map.ts';
import type { Contract, Hex } from '../../oracles/script.ts';
import { buildMatrix, configurationName } from '../compilers/matrix.ts';
import { readOutput } from '../compilers/output.ts';
import { UsageError } from '../io/errors.ts';
import { writeWhole } from '../io/files.ts';
import { announced } from '../io/progress.ts';
import type { BuildOptions } from './prepare.ts';
import type { Input, Project } from './project/input.ts';
import type { Scene } from './project/scene.ts';
import { blockAt, usualTime } from './search/sandbox.ts';
import { type SetUp, setUpNamed } from './set-ups.ts';
import { filtersFor } from './tests/compare.ts';
import { suiteAt } from './tests/findings.ts';
import { Forge } from './tests/forge.ts';

const [stateFile, folder] = ['soldiff-state.json', 'soldiff-set-up'];
/** The test leaves the time in the first slot of this account. */
const clock: Hex = `0x${'c10c'.padStart(40, '0')}`;
const [mostSenders, mostCalls] = [8, 300];

/** forge dumps only what the running transaction has touched, so one test does all of the setting up. */
function testFor({ name, file, isAbstract, functions }: SetUp): string {
  const cheat = (signature: string, args: string): string =>
    `send(${Address.checksum(cheatcodes)}, abi.encodeWithSignature(${signature}, ${args}));`;
  return `// SPDX-License-Identifier: UNLICENSED
pragma solidity >=0.6.2;
pragma experimental ABIEncoderV2;
import {${name}} from ${stringLiteral(`../${file}`)};
${isAbstract ? `contract SoldiffHeir is ${name} {}` : ''}
contract SoldiffSetUp {
    function send(address to, bytes memory data) internal {
        (bool succeeded, bytes memory answer) = to.call(data);
        if (!succeeded) assembly { revert(add(answer, 32), mload(answer)) }
    }
    function test_soldiff() external {
        ${cheat('"warp(uint256)"', `${usualTime}`)}
        ${cheat('"roll(uint256)"', `${blockAt(usualTime).number}`)}
        ${cheat('"chainId(uint256)"', '1')}
        address own = address(new ${isAbstract ? 'SoldiffHeir' : name}());
        ${cheat('"deal(address,uint256)"', 'own, type(uint96).max')}
        ${(functions.length > 0 ? functions : ['setUp']).map((each) => `send(own, abi.encodeWithSignature("${each}()"));`).join('\n')}
        ${cheat('"store(address,bytes32,bytes32)"', `address(${BigInt(clock)}), 0, this.time()`)}
        ${cheat('"dump" "State(string)"', `"${stateFile}"`)}
    }
    function time() external view returns (uint256) { return block.timestamp; }
}
`;
}

const lower = z.string().transform((text) => text.toLowerCase() as Hex);
const dumpSchema = z.record(
  z.string(),
  z.object({
    nonce: z.coerce.number(),
    balance: lower,
    code: lower.default('0x'),
    storage: z.record(z.string(), lower).default({}),
  }),
);
const messageSchema = z.object({
  caller: lower,
  address: lower,
  data: lower,
  value: lower,
  kind: z.string(),
  success: z.boolean(),
  depth: z.number(),
});
const resultSchema = z.object({
  labeled_addresses: z.record(z.string(), z.string()).default({}),
  traces: z.tuple([z.string(), z.object({ arena: z.object({ trace: messageSchema }).array() })]).array(),
});

function sceneOf(
  dump: z.infer<typeof dumpSchema>,
  result: z.infer<typeof resultSchema>,
  contracts: Contract[],
): Scene {
  const state = new Map(Object.entries(dump).map(([at, account]) => [at.toLowerCase() as Hex, account]));
  const labels = new Map(
    Object.entries(result.labeled_addresses).map(([at, label]) => [at.toLowerCase() as Hex, label]),
  );
  const messages = result.traces.flatMap(([phase, { arena }]) =>
    phase === 'Execution' ? arena.map(({ trace }) => trace) : [],
  );
  const own = messages.find(({ kind, depth }) => kind === 'CREATE' && depth === 1)?.address as Hex;
  const hasCode = (at: Hex): boolean => at === cheatcodes || (state.get(at)?.code ?? '0x') !== '0x';
  const calls = messages.filter(
    ({ kind, success, address }) => kind === 'CALL' && success && state.has(address) && address !== own,
  );
  const named = Object.values(state.get(own)?.storage ?? {})
    .map(BigInt)
    .filter((word) => word >> 120n && !(word >> 160n))
    .map(addressOf);
  const senders = [
    ...new Set([
      own,
      ...[...calls.map(({ caller }) => caller), ...labels.keys(), ...named].filter((at) => !hasCode(at)),
    ]),
  ].slice(0, mostSenders);
  const time = `${BigInt(Object.values(state.get(clock)?.storage ?? {})[0] ?? usualTime)}`;
  state.delete(clock);
  for (const at of senders)
    state.set(at, state.get(at) ?? { nonce: 0, balance: '0x0', code: '0x', storage: {} });
  const accounts = [...state].map(([at, account]): Scene['accounts'][number] => {
    const bytes = Buffer.from(account.code.slice(2), 'hex');
    const {
      file = '',
      name,
      abi = [],
      runtime,
    } = contracts.find((each) => each.runtime?.bytecode && isCodeOf(each.runtime, false, bytes)) ?? {};
    const immutables = Object.entries(runtime?.named ?? {}).map(([variable, [start = 0]]) => [
      variable,
      bytes.toString('hex', start, start + 32),
    ]);
    const contract =
      name === undefined || at === own
        ? undefined
        : { file, name, abi, immutables: Object.fromEntries(immutables) };
    const behind = messages.find(
      ({ kind, caller, data }) =>
        kind === 'DELEGATECALL' && caller === at && calls.some((each) => each.data === data),
    )?.address;
    return { address: at, ...account, label: labels.get(at) ?? name, contract, behind };
  });
  const made = calls
    .slice(-mostCalls)
    .map(({ caller, address, data, value }) => ({ sender: caller, to: address, data, value }));
  return { time, accounts, senders, calls: made };
}

/** The state does not depend on the pipeline, so the quickest that compiles the set-up is taken. */
export async function recordScene(
  { inputs }: Project,
  options: {
    path: string;
    from: string;
    seed: number;
    timeoutMs: number;
    signal?: AbortSignal;
  } & BuildOptions,
): Promise<Scene> {
  const setUp = setUpNamed(options.path, options.from);
  const { root, forge: program } = await suiteAt(options.path, options.onProgress);
  const { settings } = inputs[0] as Input;
  const matrix = await buildMatrix({
    ...options,
    solc: (settings.releases.length > 0 ? settings.releases : (options.solc ?? [])).slice(0, 1),
    pipeline: ['legacy', 'legacy-opt', 'ir-opt'],
  });
  const file = join(folder, 'SoldiffSetUp.t.sol');
  let refusal = '';
  for (const configuration of matrix) {
    const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'soldiff-scene-')));
    try {
      const outputs = join(scratch, 'outputs.jsonl');
      const forge = new Forge(scratch, configuration, { ...options, root, forge: program, outputs, folder });
      writeWhole(join(forge.root, file), testFor(setUp));
      const running = forge.results([...filtersFor(file), '-vvvvv']);
      const results = await announced(
        `running ${setUp.name} with forge, under ${configurationName(configuration)}`,
        running,
        options.onProgress,
      );
      const compiled = existsSync(outputs)
        ? readFileSync(outputs, 'utf8').trim().split('\n').map(readOutput)
        : [];
      if (typeof results === 'string') {
        refusal = compiled.find((each) => each.status !== 'compiled')?.message ?? results;
        if (/too deep/i.test(refusal)) continue;
        break;
      }
      const [result] = [...results.values()].flatMap((tests) => [...tests.values()]);
      if (result?.status !== 'Success')
        throw new UsageError(
          `The set-up of ${setUp.name} fails under forge, which has no network and no ffi here: ${result?.reason ?? 'it reverts'}`,
        );
      const contracts = compiled.flatMap((each) => (each.status === 'compiled' ? each.all : []));
      return sceneOf(
        dumpSchema.parse(JSON.parse(readFileSync(join(forge.root, stateFile), 'utf8'))),
        resultSchema.parse(result),
        contracts,
      );
    } finally {
      rmSync(scratch, { recursive: true, force: true });
    }
  }
  throw new UsageError(`forge cannot run the set-up of ${setUp.name}: ${refusal}`);
}
