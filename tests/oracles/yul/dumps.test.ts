/** Holds the interpreter against solc's own, whose results are the dumps in test/libyul/yulInterpreterTests. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseYul } from '../../../generators/syntax/yul/parse.ts';
import { Unspecified } from '../../../oracles/model/signals.ts';
import { run } from '../../../oracles/yul/messages.ts';
import { facts } from '../../../oracles/yul/script.ts';
import { World } from '../../../oracles/yul/world.ts';

const folder = process.env.SOLDIFF_TEST_YUL_DUMPS;
const address = 0x11111111n;

/** solc's interpreter makes up what a chain would compute. */
const madeUp = {
  and_create: 'two creations give the same address',
};

/** The language or the EVM leaves these open, and the interpreter must say so. */
const open = {
  access_large_memory_offsets: 'it uses more than 64 KB of memory',
  mcopy_memory_access_out_of_range: 'it uses more than 64 KB of memory',
  datacopy: 'it depends on the size of an object',
  datasize: 'it depends on the size of an object',
  dataoffset: 'it depends on the place of a part of the object',
  infinite_recursion: 'calls nest too deeply',
  infinite_recursion_tracelimit: 'calls nest too deeply',
};

function dumpIn(text: string, title: string): Map<bigint, bigint> {
  const [, lines = ''] = new RegExp(`// ${title} dump:\\n((?://  .*\\n?)*)`).exec(text) ?? [];
  return new Map(
    Array.from(lines.matchAll(/(\w+): (\w+)/g), ([, key, word]) => [BigInt(`0x${key}`), BigInt(`0x${word}`)]),
  );
}

function interpreted(text: string) {
  const world = new World();
  const code = { object: parseYul(text), immutables: new Map() };
  Object.assign(world.account(address), { code, balance: 0x22223333n });
  world.account(address + 1n).balance = 0x22222222n;
  const { frame } = run(
    { world, facts, fuel: 1e5, deepest: 200 },
    {
      address,
      caller: 0x44444444n,
      callvalue: 0x55555555n,
      data: '',
      code,
      isStatic: false,
      depth: 0,
      gas: 1e9,
    },
  );
  const starts = Array.from({ length: frame.memory.size / 32 }, (_, index) => BigInt(32 * index));
  const { storage, transient } = world.account(address);
  return [
    starts.map((start) => [start, BigInt(`0x${frame.memory.read(start, 32n)}`)]),
    storage,
    transient,
  ].map((words) => new Map([...words].filter(([, word]) => word !== 0n)));
}

test.skipIf(!folder)("the interpreter agrees with the dumps of solc's own", () => {
  const agreeing = [];
  for (const file of readdirSync(folder)) {
    const [name, text] = [file.replace('.yul', ''), readFileSync(join(folder, file), 'utf8')];
    if (name in madeUp) continue;
    try {
      expect
        .soft(interpreted(text), name)
        .toEqual(['Memory', 'Storage', 'Transient storage'].map((title) => dumpIn(text, title)));
      agreeing.push(name);
    } catch (signal) {
      if (!(signal instanceof Unspecified)) throw signal;
      expect.soft(signal.reason, name).toBe(open[name]);
    }
  }
  expect(agreeing.length).toBeGreaterThan(15);
});
