/** Counts the workers where Redis forbids CLIENT LIST, by which BullMQ counts them. */
import type { Redis } from 'ioredis';
import { queueName } from './protocol.ts';

const roll = `bull:${queueName}:present`;
const presentForMs = 10_000;

/** Keeps a worker on the roll until the function that it gives is called. */
export function announce(redis: Redis, name: string): () => void {
  const renew = (): void => {
    if (redis.status !== 'ready') return;
    void Promise.allSettled([
      redis.set(`${roll}:${name}`, '', 'PX', presentForMs),
      redis.sadd(roll, name),
      redis.pexpire(roll, presentForMs),
    ]);
  };
  renew();
  const timer = setInterval(renew, presentForMs / 4).unref();
  return () => clearInterval(timer);
}

export async function countPresent(redis: Redis): Promise<number> {
  const names = await redis.smembers(roll);
  return names.length === 0 ? 0 : redis.exists(names.map((name) => `${roll}:${name}`));
}
