/** Has `forge test` make the same calls to the same bytecode. */
import { execFileSync } from 'node:child_process';
import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import * as Address from 'ox/Address';
import { bundledPath } from '../../harness/compilers/bundled.ts';
import { driverCode, packCalls } from '../../harness/evm/driver.ts';
import type { Job, Run } from '../../harness/evm/engine.ts';
import { writeWhole } from '../../harness/io/files.ts';
import { packagePath } from '../../harness/io/package.ts';
import { deployer, type Hex } from '../../oracles/script.ts';
import { inScratchFolder } from './measuring.ts';

const solcScript = `#!/usr/bin/env node
const solc = require(${JSON.stringify(join(bundledPath, '..'))});
console.log(process.argv[2] === '--version' ? 'Version: ' + solc.version() : solc.compile(require('fs').readFileSync(0, 'utf8')));`;

function testOf({ calls }: Job, { deployed }: Run, index: number, rounds: number): string {
  const etch = (address: Hex, code: Hex): string =>
    `vm.etch(${Address.checksum(address)}, hex"${code.slice(2)}");`;
  return `function test${index}() public {
    ${deployed.map(({ address, code }) => etch(address, code)).join('\n')}
    ${etch(deployer, driverCode(deployed.at(-1)?.address as Hex))}
    bytes memory batch = hex"${packCalls(calls.map(({ data }) => data)).slice(2)}";
    for (uint256 round; round < ${rounds}; round++) {
      assembly { if iszero(call(gas(), ${Address.checksum(deployer)}, 0, add(batch, 32), mload(batch), 0, 0)) { revert(0, 0) } }
    }
  }`;
}

const secondsPer: Record<string, number> = { s: 1, ms: 1e-3, µs: 1e-6, us: 1e-6, ns: 1e-9 };

/** The seconds that forge itself reports for the tests, on one thread. */
export function forgeSeconds(work: [Job, Run][], rounds: number): Promise<number> {
  return inScratchFolder(async (root) => {
    writeWhole(join(root, 'foundry.toml'), '[profile.default]\ngas_limit = 9000000000000000000\n');
    writeWhole(join(root, 'solc'), solcScript);
    chmodSync(join(root, 'solc'), 0o755);
    const tests = work.map(([job, run], index) => testOf(job, run, index, rounds));
    writeWhole(
      join(root, 'test', 'Calls.t.sol'),
      `interface Vm { function etch(address, bytes calldata) external; }
       contract Calls { Vm constant vm = Vm(address(uint160(uint256(keccak256("hevm cheat code"))))); ${tests.join('\n')} }`,
    );
    const args = [
      packagePath('node_modules/@foundry-rs/forge/bin.mjs'),
      'test',
      '--offline',
      '--threads',
      '1',
      '--use',
      join(root, 'solc'),
    ];
    const output = execFileSync(process.execPath, args, {
      cwd: root,
      encoding: 'utf8',
      env: { ...process.env, NO_COLOR: '1' },
    });
    const [, amount, unit = ''] = /Suite result: ok.*\(([\d.]+)(\S+) CPU time\)/.exec(output) ?? [];
    if (!amount) throw new Error(`forge said:\n${output}`);
    return Number(amount) * (secondsPer[unit] as number);
  });
}
