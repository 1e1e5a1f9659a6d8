import { spawnSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { WarmCompilers } from '../../../harness/compilers/cache.ts';
import { Instances } from '../../../harness/compilers/instances.ts';
import { threadCpuSeconds } from '../../../harness/io/clock.ts';
import { compilerOf, increment, inputFor, solcExecutable, wrappedSoljson } from './fixtures.ts';

async function open(spec: string, warm = new WarmCompilers()) {
  const compiler = await compilerOf(spec);
  return (marker = '') => warm.compile(compiler, inputFor(compiler, `${increment} // ${marker}`));
}

const crash = (message: string) => ({ status: 'crash', message: expect.stringContaining(message) });
/** Answers with the number of calls that this instance has seen. */
const count = `if (input.includes('COUNT')) return 'calls: ' + calls`;

describe('a soljson.js', () => {
  test.each([
    [`throw new Error('boom')`, 'boom'],
    ['throw 5284', '5284'],
    ['(function deeper() { deeper(); })()', 'Maximum call stack'],
    ['process.exit(7)', 'exit(7)'],
  ])('is loaded again after `%s`', async (fault, message) => {
    const compile = await open(wrappedSoljson(`${count}; if (input.includes('FAULT')) ${fault}`));
    expect(compile().status).toBe('compiled');
    expect(compile('COUNT')).toMatchObject(crash('calls: 2'));
    expect(compile('FAULT')).toMatchObject(crash(message));
    expect(compile('COUNT')).toMatchObject(crash('calls: 1'));
    expect(compile().status).toBe('compiled');
  });

  // A module that exports f() { loop { br 0 } }.
  const spin = '0061736d0100000001040160000003020100070501016600000a0901070003400c000b0b';
  test.each([
    ['JavaScript', 'for (;;);'],
    [
      'WebAssembly',
      `new WebAssembly.Instance(new WebAssembly.Module(Buffer.from('${spin}', 'hex'))).exports.f()`,
    ],
  ])('that hangs in %s is cut off and dropped', async (_, hang) => {
    const compile = await open(wrappedSoljson(`${count}; ${hang}`), new WarmCompilers({ timeoutMs: 1500 }));
    expect(compile()).toMatchObject({ status: 'timeout', message: 'The compiler gave no answer in 1.5 s' });
    expect(compile('COUNT')).toMatchObject(crash('calls: 1'));
  });

  test('is not blamed for memory that earlier inputs used up, and does not crash by running out', async () => {
    const compile = await open(wrappedSoljson(`if (calls > 1 || input.includes('HUGE')) throw 'abort(OOM)'`));
    expect([compile(), compile(), compile('HUGE')]).toMatchObject([
      { status: 'compiled' },
      { status: 'compiled' },
      { status: 'timeout', message: 'The compiler ran out of memory' },
    ]);
  });

  test.each([
    ['a syntax tree', { nodeType: 'SourceUnit', order: 'CALLS' }, '00', 'compiled'],
    ['the code beside a syntax tree', { nodeType: 'SourceUnit' }, '0CALLS', 'unstable'],
  ])('gives two outputs only if more than a tree varies: %s', async (_, ast, object, status) => {
    const output = {
      sources: { a: { id: 0, ast } },
      contracts: { a: { C: { evm: { bytecode: { object } } } } },
    };
    const compiler = await compilerOf(
      wrappedSoljson(`return '${JSON.stringify(output)}'.replace('CALLS', calls)`),
    );
    expect(new WarmCompilers().compile(compiler, inputFor(compiler, increment), { repeats: 1 }).status).toBe(
      status,
    );
  });

  test('is evicted when it is the least recently used', async () => {
    const warm = new WarmCompilers({ memoryMb: 100 });
    const [a, b, c] = await Promise.all([1, 2, 3].map(() => open(wrappedSoljson(count), warm)));
    const calls = [a, b, a, c, a, b].map(
      (compile) => JSON.stringify(compile?.('COUNT')).match(/calls: (\d)/)?.[1],
    );
    // A local build that crashes is asked twice.
    expect(calls.join('')).toBe('113151');
  });

  test('prints nothing, leaves no process handlers, and is collected once dropped', async () => {
    const paths = [(await compilerOf('0.4.24')).path, (await compilerOf('0.7.6')).path, wrappedSoljson('')];
    const module = new URL('../../../dist/harness/compilers/private-require.js', import.meta.url);
    const script = `
      const { privateRequire } = await import(${JSON.stringify(module)});
      const handlers = () => process.eventNames().map((name) => process.listenerCount(name)).join();
      const before = handlers();
      const instances = ${JSON.stringify(paths)}.map((path) => new WeakRef(privateRequire(path)));
      const same = handlers() === before;
      for (let i = 0; i < 100 && instances.some((instance) => instance.deref()); i++) {
        await new Promise((done) => setTimeout(done, 50));
        gc();
      }
      console.log(same, instances.filter((instance) => instance.deref()).length);`;
    const flags = ['--expose-gc', '--input-type=module', '-e', script];
    expect(spawnSync(process.execPath, flags, { encoding: 'utf8' })).toMatchObject({
      stdout: 'true 0\n',
      stderr: '',
    });
  });
});

describe('an executable', () => {
  test('gives the bytecode of the release it wraps', async () => {
    const expected = (await open('latest'))();
    expect(expected.status).toBe('compiled');
    expect((await open(solcExecutable()))()).toEqual({ ...expected, cpuSeconds: expect.any(Number) });
  });

  test.each([
    [`console.error('out of luck'); process.exit(2)`, 'exited with code 2: out of luck'],
    [`process.kill(process.pid, 'SIGKILL')`, 'killed by SIGKILL'],
    [`console.log('Segmentation fault'); process.exit()`, 'not standard JSON: Segmentation fault'],
    [`console.log('{}'); process.exit()`, 'not standard JSON: {}'],
  ])('crashes by `%s`', async (fault, message) => {
    expect((await open(solcExecutable(fault)))()).toMatchObject(crash(message));
  });

  test('that hangs is killed', async () => {
    const compile = await open(solcExecutable('for (;;);'), new WarmCompilers({ timeoutMs: 500 }));
    expect(compile().status).toBe('timeout');
  });
});

test('the thread clock advances with work', () => {
  const start = threadCpuSeconds();
  while (threadCpuSeconds() === start);
  expect(threadCpuSeconds()).toBeGreaterThan(start);
});

test('a release that gives nonsense is loaded again, and a local build keeps its fault', async () => {
  const compiler = await compilerOf(wrappedSoljson(`if (calls > 1) return '{"errors":"[{"}'`));
  const statuses = (release: boolean) => {
    const instances = new Instances({ memoryMb: 2000, heapMb: 900 });
    const json = JSON.stringify(inputFor(compiler, increment));
    return [1, 2, 3].map(
      () => instances.compile({ ...compiler, release }, undefined, json, 60_000).output.status,
    );
  };
  expect(statuses(false)).toEqual(['compiled', 'crash', 'crash']);
  expect(statuses(true)).toEqual(['compiled', 'compiled', 'compiled']);
});
