/**
 * Makes calls that only read, many at a time, on revm through EDR. Each batch is one `eth_call` whose
 * state is given as overrides, so EDR holds none. The driver stands at the sender's address and uses
 * `staticcall`: each call sees its own sender, and none can leave anything behind for the next.
 */

import { type EvmVersion, evmAtLeast } from '../../generators/dialect/targets.ts';
import { digitsOf } from '../../oracles/model/bytes.ts';
import type { Hex, Observation } from '../../oracles/script.ts';
import { driverCode, driverGas, packCalls, unpackResults } from './driver.ts';
import { gasLimit, type Rpc } from './edr.ts';
import { type Batch, type Batcher, callGas, senderFunds } from './engine.ts';

function overridesOf({ codes, state }: Batch): Record<Hex, object> {
  const word = (value: bigint): string => `0x${digitsOf(value)}`;
  return Object.fromEntries(
    Array.from(codes, ([address, code]) => [
      address,
      {
        code,
        balance: `0x${(state.balances.get(address) ?? 0n).toString(16)}`,
        state: Object.fromEntries(
          Array.from(state.storage.get(address) ?? [], ([slot, value]) => [word(slot), word(value)]),
        ),
      },
    ]),
  );
}

async function ethCall(rpc: Rpc, evmVersion: EvmVersion, params: unknown[]): Promise<Hex> {
  const response = await rpc(
    evmVersion,
    JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'eth_call', params }),
  );
  const { result, error } = JSON.parse(response) as { result?: Hex; error?: { message: string } };
  if (result === undefined) throw new Error(`revm refused a batch: ${error?.message}`);
  return result;
}

export function createRevmBatcher(rpc: Rpc): Batcher {
  return async (batch) => {
    const { evmVersion, to, calls, state } = batch;
    const overhead = driverGas + (evmAtLeast(evmVersion, 'berlin') ? 100 : 700);
    const [overrides, code] = [overridesOf(batch), driverCode(to)];
    const observations = new Array<Observation | undefined>(calls.length).fill(undefined);
    for (const sender of new Set(calls.map((call) => call.sender))) {
      const own = calls.flatMap((call, index) => (call.sender === sender ? [index] : []));
      const message = {
        from: sender,
        to: sender,
        gas: `0x${gasLimit.toString(16)}`,
        data: packCalls(own.map((index) => calls[index]?.data as Hex)),
      };
      const output = await ethCall(rpc, evmVersion, [
        message,
        'latest',
        { ...overrides, [sender]: { code, balance: `0x${senderFunds.toString(16)}` } },
      ]);
      for (const [position, { succeeded, gas, data }] of unpackResults(output).entries()) {
        // From outside, an invalid opcode, a write and running out of gas all look alike.
        if (gas > Number(callGas) / 2) continue;
        observations[own[position] as number] = {
          status: succeeded ? 'return' : 'revert',
          data,
          logs: [],
          starved: false,
          gasUsed: BigInt(gas - overhead),
          state,
          batched: true,
        };
      }
    }
    return observations;
  };
}
