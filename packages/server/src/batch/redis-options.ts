import { OptionError, OptionRule, option } from '@drumhead/core';

/** The message leaves the value out, as it may hold a password. */
export const redisRule = new OptionRule<string>((value, label) => {
  if (typeof value === 'string' && /^rediss?:\/\/./.test(value) && URL.canParse(value)) return value;
  throw new OptionError('INVALID_OPTION', { problem: `${label} must be a URL such as redis://localhost:6379.` });
});

export const queueRule = option
  .custom<string>('a name of letters, digits, - and _', (name) => typeof name === 'string' && /^[\w-]+$/.test(name))
  .default('drumhead');
