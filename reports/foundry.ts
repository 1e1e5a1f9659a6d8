/** Writes a finding of `audit` or `affected` as a Foundry test, which needs no library and compiles from 0.4.22 on. */

import * as AbiParameters from 'ox/AbiParameters';
import * as Address from 'ox/Address';
import { stringLiteral } from '../generators/syntax/tokens.ts';
import { accounts, cheatcodes } from '../oracles/contracts/accounts.ts';
import type { Hex, Observation } from '../oracles/script.ts';
import type { Deployment } from './contracts.ts';

export interface FoundryScript {
  name: string;
  message: string;
  /** As `vm.getCode` takes it. Absent where the recorded code must be used, because it links libraries. */
  artifact?: string;
  deployment: Deployment;
  address: Hex;
  funds: [Hex, bigint][];
  /** The calls that give the accounts their tokens. */
  funding: { sender: Hex; to: Hex; data: Hex }[];
  /** The deployment first. `code` is what the account `caller` has meanwhile. */
  steps: {
    text: string;
    sender: Hex;
    origin: Hex;
    value: bigint;
    time: bigint;
    block: bigint;
    to?: Hex;
    data: Hex;
    code: Hex;
    signed: NonNullable<Observation['signed']>;
  }[];
  /** The slots to empty after the deployment, for a contract that lives behind a proxy. */
  cleared: bigint[];
  /** What the last step returned, and the slots and balances that it changed. */
  fails: boolean;
  returned: Hex;
  logs?: Observation['logs'];
  slots: [address: Hex, slot: bigint, value: bigint][];
  balances: [Hex, bigint][];
}

function comment(text: string): string {
  return `// ${text.replace(/[^ -~]/g, '?').replaceAll('SPDX-', 'SPDX ')}`;
}

const hex = (data: Hex): string => `hex"${data.slice(2)}"`;
const bytes = (data: Hex): string => `bytes(${hex(data)})`;
const word = (value: bigint): string => `uint256(${value})`;
const account = (address: Hex): string => `address(${Address.checksum(address)})`;
const cheat = (signature: string, ...args: string[]): string =>
  `cheat(abi.encodeWithSignature("${signature}", ${args.join(', ')}))`;

const idle = '0x00';
const cheatCodes = account(cheatcodes);

const support = `
    function cheat(bytes memory data) internal returns (bytes memory) {
        return send(${cheatCodes}, 0, data);
    }

    function send(address to, uint256 value, bytes memory data) internal returns (bytes memory) {
        (bool succeeded, bytes memory answer) = attempt(to, value, data);
        require(succeeded, "a call failed");
        return answer;
    }

    function attempt(address to, uint256 value, bytes memory data) internal returns (bool succeeded, bytes memory answer) {
        uint256 size;
        assembly {
            succeeded := call(gas(), to, value, add(data, 32), mload(data), 0, 0)
            size := returndatasize()
        }
        answer = new bytes(size);
        assembly { returndatacopy(add(answer, 32), 0, size) }
    }

    function deploy(uint256 value, bytes memory code) internal returns (address created) {
        assembly { created := create(value, add(code, 32), mload(code)) }
    }

    function same(bytes memory one, bytes memory other) internal pure returns (bool) {
        return keccak256(one) == keccak256(other);
    }`;

function creationCode({ artifact, deployment }: FoundryScript): string[] {
  const fromProject = [
    `(bool found, bytes memory answer) = attempt(${cheatCodes}, 0, abi.encodeWithSignature("getCode(string)", ${stringLiteral(artifact ?? '')}));`,
    'assembly { code := add(answer, 64) }',
    'if (found) return code;',
  ];
  return [...(artifact ? fromProject : []), `code = ${hex(deployment.code)};`];
}

function body({
  deployment,
  address,
  funds,
  funding,
  steps,
  cleared,
  fails,
  logs,
  returned,
  slots,
  balances,
}: FoundryScript): string[] {
  const prank = (sender: Hex, origin: Hex): string =>
    `${cheat('prank(address,address)', account(sender), account(origin))};`;
  const isFailing = (index: number): boolean => fails && index === steps.length - 1;
  const recorded =
    logs &&
    AbiParameters.encode(AbiParameters.from('(bytes32[], bytes, address)[]'), [
      logs.map((log) => [log.topics, log.data, log.address] as const),
    ]);
  return [
    'bool succeeded;',
    'bytes memory answer = creationCode();',
    ...funds.map(([owner, amount]) => `${cheat('deal(address,uint256)', account(owner), word(amount))};`),
    ...deployment.scene.flatMap(({ address: owner, code, nonce, balance, storage }) => [
      `${cheat('etch(address,bytes)', account(owner), bytes(code))};`,
      `${cheat('deal(address,uint256)', account(owner), word(balance))};`,
      `${cheat('setNonceUnsafe(address,uint64)', account(owner), word(BigInt(nonce)))};`,
      ...storage.map(
        ([slot, value]) =>
          `${cheat('store(address,bytes32,bytes32)', account(owner), word(slot), word(value))};`,
      ),
    ]),
    ...deployment.before.flatMap(({ name, sender, code }) => [
      comment(name),
      prank(sender, sender),
      `deploy(0, ${hex(code)});`,
    ]),
    ...funding.flatMap(({ sender, to, data }) => [
      prank(sender, sender),
      `send(${account(to)}, 0, ${hex(data)});`,
    ]),
    ...steps.flatMap(
      ({ text, sender, origin, value, time, block, to = address, data, code, signed }, index) => [
        '',
        comment(text),
        ...(time === steps[index - 1]?.time
          ? []
          : [`${cheat('warp(uint256)', word(time))};`, `${cheat('roll(uint256)', word(block))};`]),
        ...(code === steps[index - 1]?.code && code === idle
          ? []
          : [`${cheat('etch(address,bytes)', account(accounts.caller), bytes(code))};`]),
        ...signed.map(
          ({ input, signer }) =>
            `${cheat('mockCall(address,bytes,bytes)', 'address(1)', bytes(input), `abi.encode(${account(signer)})`)}; // ecrecover`,
        ),
        ...(recorded && index === steps.length - 1
          ? ['cheat(abi.encodeWithSignature("recordLogs()"));']
          : []),
        prank(sender, origin),
        index === 0
          ? `succeeded = deploy(${value}, abi.encodePacked(answer, ${hex(data)})) == ${account(address)};`
          : `(succeeded, answer) = attempt(${account(to)}, ${value}, ${hex(data)});`,
        isFailing(index)
          ? 'require(!succeeded, "the last call succeeded");'
          : 'require(succeeded, "a call failed");',
        ...(index === 0 ? cleared : []).map(
          (slot) => `${cheat('store(address,bytes32,bytes32)', account(address), word(slot), word(0n))};`,
        ),
      ],
    ),
    '',
    ...(steps.length > 1
      ? [`require(same(answer, ${hex(returned)}), "the last call returned something else");`]
      : []),
    ...(recorded && !fails
      ? [
          `require(same(cheat(abi.encodeWithSignature("getRecordedLogs()")), ${hex(recorded)}), "the last call logged something else");`,
        ]
      : []),
    ...slots.map(
      ([owner, slot, value]) =>
        `require(same(${cheat('load(address,bytes32)', account(owner), word(slot))}, abi.encode(${word(value)})), "a slot holds something else");`,
    ),
    ...balances.map(
      ([owner, amount]) => `require(${account(owner)}.balance == ${amount}, "a balance is another");`,
    ),
  ];
}

export function foundryTest(script: FoundryScript): string {
  const inside = (lines: string[]): string => lines.map((line) => line && `        ${line}`).join('\n');
  return `// SPDX-License-Identifier: UNLICENSED
pragma solidity >=0.4.22;

${comment(script.message)}
// This test passes while the fault is there. Put it into the project's test folder.
contract ${script.name} {
    function test_reproduces() public {
${inside(body(script))}
    }

    // The project's own build of the contract if there is one, and otherwise the code that was audited.
    function creationCode() internal returns (bytes memory code) {
${inside(creationCode(script))}
    }
${support}
}
`;
}
