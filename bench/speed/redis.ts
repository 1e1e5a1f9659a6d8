import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';

export interface RedisServer {
  url: string;
  port: number;
  /** Kills it, and with it all that it held. */
  stop: () => Promise<void>;
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** Starts `redis-server` on loopback, keeping nothing on disk. */
export async function startRedis(
  folder: string,
  { port, password }: { port?: number; password?: string } = {},
): Promise<RedisServer> {
  const chosen = port ?? (await freePort());
  const args = [
    '--bind',
    '127.0.0.1',
    '--port',
    `${chosen}`,
    '--save',
    '',
    ...(password ? ['--requirepass', password] : []),
  ];
  const child = spawn('redis-server', args, { cwd: folder, stdio: ['ignore', 'pipe', 'inherit'] });
  const closed = new Promise((resolve) => child.on('close', resolve));
  await new Promise((resolve, reject) => {
    child.on('error', reject).on('close', () => reject(new Error('redis-server did not start')));
    child.stdout.on('data', (chunk) => `${chunk}`.includes('Ready to accept') && resolve(chunk));
  });
  const stop = async (): Promise<void> => {
    child.kill('SIGKILL');
    await closed;
  };
  return {
    url: `redis://${password ? `:${encodeURIComponent(password)}@` : ''}127.0.0.1:${chosen}`,
    port: chosen,
    stop,
  };
}
