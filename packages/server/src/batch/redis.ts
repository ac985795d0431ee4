import { Redis } from 'ioredis';
import { failureOf, refusal } from '../errors.js';

const ANSWER_MS = 5000;
export const RETRY_MS = 1000;

/** Settings for BullMQ, whose connections go on trying for as long as they are open. */
export const connectionOf = (url: string) => ({ url, maxRetriesPerRequest: null, retryStrategy: () => RETRY_MS });

/** Rejects unless the server answers now. */
export async function checkRedis(url: string): Promise<void> {
  const redis = new Redis(url, {
    lazyConnect: true,
    retryStrategy: null,
    connectTimeout: ANSWER_MS,
    commandTimeout: ANSWER_MS,
    disconnectTimeout: 0,
  });
  let cause: unknown;
  redis.on('error', (error) => {
    cause ??= error;
  });
  try {
    await redis.connect();
    await redis.ping();
  } catch (error) {
    const reason = Object(cause).code ?? failureOf(cause ?? error).message;
    throw refusal(
      'REDIS_UNREACHABLE',
      `Redis at ${new URL(url).host} cannot be used: ${reason}.`,
      'Check that it is running, and the URL and its password.',
    );
  } finally {
    redis.disconnect();
  }
}
