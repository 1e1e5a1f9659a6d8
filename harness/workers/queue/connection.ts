/** Connects to Redis, and keeps its password out of everything that is shown or stored. */

import { Redis, type RedisOptions } from 'ioredis';
import { EnvironmentError, UsageError } from '../../io/errors.ts';
import { queueName } from './protocol.ts';

export interface Address {
  /** Without credentials. */
  shown: string;
  options: RedisOptions;
}

export function addressOf(text: string): Address {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  const refuse = (): never => {
    throw new UsageError(
      '--queue must be a URL such as redis://host:6379/0 or rediss://user:password@host. Percent-encode the password.',
    );
  };
  if (
    !url ||
    !/^rediss?:$/.test(url.protocol) ||
    !url.hostname ||
    !/^(\/\d*)?$/.test(url.pathname) ||
    url.search ||
    url.hash
  )
    return refuse();
  const decoded = (part: string): string | undefined => {
    try {
      return decodeURIComponent(part) || undefined;
    } catch {
      return refuse();
    }
  };

  return {
    shown: `${url.protocol}//${url.host}${url.pathname}`,
    options: {
      host: url.hostname.replace(/^\[|\]$/g, ''),
      port: Number(url.port || 6379),
      db: Number(url.pathname.slice(1)),
      username: decoded(url.username),
      password: decoded(url.password) ?? process.env.SOLDIFF_REDIS_PASSWORD,
      ...(url.protocol === 'rediss:' && { tls: {} }),
    },
  };
}

/** BullMQ needs scripts that write streams. Where a server forbids those, it would only try again for ever. */
const trial = "redis.call('xadd', KEYS[1], '*', 'trial', '') redis.call('del', KEYS[1])";

/** The first attempt must succeed, so that a wrong address shows at once. Later, commands wait for Redis to come back. */
export async function connect(
  { shown, options }: Address,
  onProgress?: (line: string) => void,
): Promise<Redis> {
  let connected = false;
  let cause: Error | undefined;
  const redis = new Redis({
    ...options,
    lazyConnect: true,
    maxRetriesPerRequest: null,
    retryStrategy: (times) => (connected ? Math.min(100 * times, 2000) : null),
  });
  redis.on('error', (error) => {
    if (connected && !cause) onProgress?.(`lost ${shown} (${error.message}); waiting for it`);
    cause ??= error;
  });
  redis.on('ready', () => {
    cause = undefined;
  });
  try {
    await redis.connect();
    // ioredis stays on database 0 when the one that it was given does not exist.
    if (options.db) await redis.select(options.db);
    await redis.eval(trial, 1, `bull:${queueName}:trial`);
  } catch (error) {
    redis.disconnect();
    throw new EnvironmentError(`Cannot use the queue at ${shown}: ${(cause ?? (error as Error)).message}`);
  }
  connected = true;
  return redis;
}

export async function probe(url: string): Promise<void> {
  (await connect(addressOf(url))).disconnect();
}
