/** Connects to Redis, and keeps its password out of everything that is shown or stored. */

import { isIP } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { Redis, type RedisOptions } from 'ioredis';
import { EnvironmentError, UsageError } from '../../io/errors.ts';
import { forbiddenCommands } from './permissions.ts';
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

  const host = url.hostname.replace(/^\[|\]$/g, '');
  // Node sends a server name only if it is given one, and an address may not serve as one.
  const tls = isIP(host) ? {} : { servername: host.replace(/\.$/, '') };
  return {
    shown: `${url.protocol}//${url.host}${url.pathname}`,
    options: {
      host,
      port: Number(url.port || 6379),
      db: Number(url.pathname.slice(1)),
      username: decoded(url.username),
      password: decoded(url.password) ?? process.env.SOLDIFF_REDIS_PASSWORD,
      ...(url.protocol === 'rediss:' && { tls }),
    },
  };
}

/** BullMQ needs scripts that write streams. Where a server forbids those, it would only try again for ever. */
const trial = "redis.call('xadd', KEYS[1], '*', 'trial', '') redis.call('del', KEYS[1])";

const answerWithinMs = 10_000;

export function unusable({ shown }: Address, cause: string): EnvironmentError {
  return new EnvironmentError(`Cannot use the queue at ${shown}: ${cause}`);
}

async function tryOut(redis: Redis, { db }: RedisOptions): Promise<void> {
  await redis.connect();
  // ioredis stays on database 0 when the one that it was given does not exist.
  if (db) await redis.select(db);
  await redis.eval('return 0', 1, `bull:${queueName}:trial`);
  const forbidden = await forbiddenCommands(redis);
  if (forbidden.length > 0)
    throw new Error(
      `this Redis user may not run ${forbidden.join(', ')} (NOPERM). Allow that, for example with the ACL rules +@all -@dangerous ~bull:${queueName}:*`,
    );
  await redis.eval(trial, 1, `bull:${queueName}:trial`);
}

/** The first attempt must succeed, so that a wrong address shows at once. Later, commands wait for Redis to come back. */
export async function connect(address: Address, onProgress?: (line: string) => void): Promise<Redis> {
  const { shown, options } = address;
  let connected = false;
  let cause: Error | undefined;
  const redis = new Redis({
    ...options,
    lazyConnect: true,
    // That check runs INFO, which many Redis users may not.
    enableReadyCheck: false,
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
  const silence = sleep(answerWithinMs, undefined, { ref: false }).then(() => {
    throw new Error(`it gave no answer within ${answerWithinMs / 1000} s`);
  });
  try {
    await Promise.race([tryOut(redis, options), silence]);
  } catch (error) {
    redis.disconnect();
    throw unusable(address, (cause ?? (error as Error)).message);
  }
  connected = true;
  return redis;
}

export async function probe(url: string): Promise<void> {
  (await connect(addressOf(url))).disconnect();
}
