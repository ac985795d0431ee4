import { expect, test } from 'vitest';
import { value, withUnitsJoined } from '../src/values.js';

test('a unit that the shell has split from its number is joined to it again', () => {
  const joined = (line) => withUnitsJoined(line.split(' ')).join('|');
  expect(joined('mix a.wav --gain +3 dB --at=250 ms b.wav --rate 48 kHz')).toBe(
    'mix|a.wav|--gain|+3 dB|--at=250 ms|b.wav|--rate|48 kHz',
  );
  expect(joined('mix -i 1 x --loop s --at 2 b.wav')).toBe('mix|-i|1|x|--loop|s|--at|2|b.wav');
});

test("a flag's error gives the cause, and leaves showing the value to commander", () => {
  expect(() => value('level')('-16')).toThrow(/^It must be a peak .* to 0\. A number alone could be either/);
});
