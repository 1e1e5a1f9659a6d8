import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { type AddressInfo, createServer, type Server } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { createServer as createTlsServer } from 'node:tls';
import { Redis } from 'ioredis';
import { describe, expect, onTestFinished, test } from 'vitest';
import { startRedis } from '../../../bench/speed/redis.ts';
import { fuzz } from '../../../dist/harness/index.js';
import { packagePath } from '../../../harness/io/package.ts';
import { addressOf, connect, probe } from '../../../harness/workers/queue/connection.ts';
import { programOnPath } from '../../programs.ts';
import { scratchFolder, wrappedSoljson } from '../compilers/fixtures.ts';
import { cliPath, start } from '../fixtures.ts';

const startWorker = (url: string) =>
  start(process.execPath, [cliPath, 'worker', '--queue', url, '--workers=1']);

async function portOf(server: Server): Promise<number> {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return (server.address() as AddressInfo).port;
}

async function restrictedRedis() {
  const server = await startRedis(scratchFolder());
  const admin = new Redis(server.url);
  onTestFinished(() => {
    admin.disconnect();
    return server.stop();
  });
  const allow = (...rules: string[]) =>
    admin.acl('SETUSER', 'ada', 'reset', 'on', '>pw', '+@all', '-@dangerous', '~bull:soldiff:*', ...rules);
  await allow();
  return { admin, allow, url: server.url.replace('//', '//ada:pw@') };
}

describe.skipIf(!programOnPath('redis-server'))('a Redis user with few rights', () => {
  test('needs neither INFO nor CLIENT LIST to work, to refuse or to stop', async () => {
    const { url } = await restrictedRedis();
    const worker = startWorker(url);
    const options = {
      pipeline: ['legacy'],
      mode: 'arithmetic',
      programs: 1,
      seed: 1,
      bytecode: false,
      queue: url,
    };
    expect((await fuzz({ ...options, solc: ['latest'], out: scratchFolder() })).stats.checks).toBeGreaterThan(
      0,
    );
    await expect(fuzz({ ...options, solc: [wrappedSoljson('')], out: scratchFolder() })).rejects.toThrow(
      /Every worker refuses/,
    );
    worker.kill('SIGTERM');
    expect((await worker.ended).code).toBe(0);
  });

  test("is refused for any command that BullMQ's scripts or connections need", async () => {
    const { url, allow } = await restrictedRedis();
    const folder = packagePath('node_modules/bullmq/dist/esm/scripts');
    const scripts = readdirSync(folder)
      .filter((name) =>
        /^(addStandardJob|moveToActive|moveToFinished|extendLocks?|moveStalledJobsToWait|removeJob|updateData|updateProgress|getCounts)-\d+\.js$/.test(
          name,
        ),
      )
      .map((name) => readFileSync(join(folder, name), 'utf8'));
    const called = [...scripts.join().matchAll(/rcall\(["'](\w+)/g)].map(([, name]) => name.toUpperCase());
    expect(called).toContain('RPOPLPUSH');
    for (const name of new Set([...called, 'BZPOPMIN', 'XREAD', 'EVALSHA', 'CLIENT|SETNAME'])) {
      await allow(`-${name}`);
      await expect(probe(url)).rejects.toThrow(`may not run ${name.replace('|', ' ')} (`);
    }
    await allow('resetkeys');
    await expect(probe(url)).rejects.toThrow(/NOPERM.*key/);
  });

  test('ends a worker with the cause when a right is taken away', async () => {
    const { url, admin, allow } = await restrictedRedis();
    const worker = startWorker(url);
    while (!`${await admin.client('LIST')}`.includes('flags=b')) await sleep(50);
    await allow('-bzpopmin');
    expect(await worker.ended).toMatchObject({ code: 3, stderr: expect.stringMatching(/NOPERM.*bzpopmin/) });
  });
});

test('SIGTERM ends a worker whose server never answers', async () => {
  const server = createServer((socket) => socket.on('error', () => {}).resume());
  const worker = startWorker(`redis://127.0.0.1:${await portOf(server)}`);
  await once(server, 'connection');
  worker.kill('SIGTERM');
  expect((await worker.ended).code).toBe(0);
});

test.skipIf(!programOnPath('openssl'))('rediss:// sends a host name, and never an address', async () => {
  const cwd = scratchFolder();
  const request =
    'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=localhost -keyout key -out cert';
  execFileSync('openssl', request.split(' '), { cwd, stdio: 'ignore' });
  const [key, cert] = ['key', 'cert'].map((name) => readFileSync(join(cwd, name)));
  const names: string[] = [];
  const SNICallback = (name: string, done: (error: null) => void): void => {
    names.push(name);
    done(null);
  };
  const port = await portOf(createTlsServer({ key, cert, SNICallback }));
  for (const host of ['localhost', '127.0.0.1'])
    await expect(connect(addressOf(`rediss://${host}:${port}`))).rejects.toThrow(/self-signed certificate/);
  expect(names).toEqual(['localhost']);
});
