/** What the queue needs of a Redis user. BullMQ meets a forbidden command by trying it again for ever. */
import { randomUUID } from 'node:crypto';
import type { Redis } from 'ioredis';
import { queueName } from './protocol.ts';

/** By their least number of arguments, because Redis counts those before it looks at permissions. */
const commandsByArity = {
  1: 'EXISTS GET HGETALL HLEN INCR LLEN PERSIST PTTL RPOP SCARD SMEMBERS ZCARD ZPOPMIN',
  2: 'BZPOPMIN EVALSHA HDEL HEXISTS HGET HMGET LINDEX LPUSH PEXPIRE RPOPLPUSH RPUSH SADD SET SISMEMBER SREM ZREM ZSCORE',
  3: 'HINCRBY HMSET HSET LRANGE LREM LTRIM XREAD XTRIM ZADD ZCOUNT ZRANGE ZRANGEBYSCORE ZREMRANGEBYRANK ZREMRANGEBYSCORE ZREVRANGE ZREVRANGEBYSCORE',
  4: 'XADD',
};

/** The wording of Redis for a command of the client's own, and of its releases for one in a script. */
export function isForbidden(error: unknown): error is Error {
  return (
    error instanceof Error &&
    /NOPERM|ACL failure|user executing the script|unknown (sub)?command/i.test(error.message)
  );
}

/** Sends each command with a scratch key for every argument. Any answer but a refusal will do. */
export async function forbiddenCommands(redis: Redis): Promise<string[]> {
  const key = `bull:${queueName}:trial:${randomUUID()}`;
  const trials: [name: string, args: string[]][] = [
    ['CLIENT SETNAME', [`${queueName}-control`]],
    ...Object.entries(commandsByArity).flatMap(([arity, names]) =>
      names.split(' ').map((name): [string, string[]] => [name, Array(Number(arity)).fill(key)]),
    ),
    ['DEL', [key]],
  ];
  const refused = await Promise.all(
    trials.map(([name, args]) => {
      const [command = '', ...words] = name.split(' ');
      return redis.call(command, ...words, ...args).then(
        () => [],
        (error) => (isForbidden(error) ? [name] : []),
      );
    }),
  );
  return refused.flat();
}
