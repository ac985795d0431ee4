import { setTimeout as delay } from 'node:timers/promises';
import { Time } from '@drumhead/core';
import { elementContract } from '@drumhead/testing';
import { describe, expect, test } from 'vitest';
import { filter, ms } from '../../core/test/support.js';

/** Text cannot be cut or flushed, so this input leaves the loss of data to the point `background` alone. */
const WORDS = { input: ['one', 'two', 'three'], skip: ['demand', 'cleanup'] };
const check = (callbacks) => elementContract(() => filter({}, callbacks), WORDS);
const LOSES = /^✗ finishes its background work before it ends \(background\): .*Answer from this\.runInBackground/m;

async function beat() {
  for (;;) await this.sleep(Time.minutes(10));
}

describe('the point background catches an element that', () => {
  test.each([
    ['a bare timer', (answer) => setTimeout(answer, 200)],
    ['a promise that nobody awaits', (answer) => delay(200).then(answer)],
    ['a promise that has already resolved', (answer) => Promise.resolve().then(answer)],
  ])('answers from %s', async (_, later) => {
    function handleBuffer(_pad, buffer) {
      later(() => this.output.send(buffer));
    }
    await expect(check({ handleBuffer })).rejects.toThrow(LOSES);
  });

  test('answers from companion work', async () => {
    function handleBuffer(_pad, buffer) {
      const answer = () => this.sleep(ms(300)).then(() => this.output.send(buffer));
      this.runInBackground('Asking', answer, { kind: 'companion' });
    }
    await expect(check({ handleBuffer })).rejects.toThrow(LOSES);
  });

  test('passes each buffer on in time, but adds to it from companion work', async () => {
    function handleBuffer(_pad, buffer) {
      this.output.send(buffer);
      const translate = () => this.sleep(ms(300)).then(() => this.output.send({ payload: 'translation' }));
      this.runInBackground('Translating', translate, { kind: 'companion' });
    }
    await expect(check({ handleBuffer })).rejects.toThrow(LOSES);
  });

  test.each([false, true])('sends a last buffer after it has terminated (an older timer ends: %s)', async (hides) => {
    const older = hides ? setTimeout(() => {}, 1e6) : undefined;
    function handleEndOfStream() {
      clearTimeout(older);
      this.output.end();
      setTimeout(() => this.output.send({ payload: 'summary' }), 30);
    }
    await expect(check({ handleEndOfStream })).rejects.toThrow(/\(background\): It sent data after its end/);
  });

  test('begins endless work on its first buffer without calling it a companion', async () => {
    function handleBuffer(_pad, buffer) {
      if (!this.output.started) this.runInBackground('Beating', () => delay(1e6, 0, { signal: this.signal }));
      this.output.send(buffer);
    }
    await expect(check({ handleBuffer })).rejects.toThrow(/\(background\): .*Beating.*\{ kind: 'companion' \}/s);
  });
});

describe('the point background passes an element that', () => {
  test.each([
    [
      'answers from work that belongs to the stream',
      {
        handleBuffer(_pad, buffer) {
          this.runInBackground('Asking', () => delay(5).then(() => this.output.send(buffer)));
        },
      },
    ],
    [
      'calls its endless work a companion',
      {
        handleBuffer(_pad, buffer) {
          if (!this.output.started) this.runInBackground('Beating', beat.bind(this), { kind: 'companion' });
          this.output.send(buffer);
        },
      },
    ],
    [
      'ends only after its own timers have answered',
      {
        handleBuffer(_pad, buffer) {
          setTimeout(() => this.output.send(buffer), 5);
        },
        handleEndOfStream() {
          setTimeout(() => this.output.end(), 5);
        },
      },
    ],
    [
      'fills every pause',
      {
        handlePlaying() {
          this.startTimer('fill', ms(100));
        },
        handleTick() {
          if (!this.output.ended) this.output.send({ payload: 'silence' });
        },
      },
    ],
    [
      'marks a pause once',
      {
        handleStartOfStream() {
          this.startTimeout('pause', ms(500));
        },
        handleTick() {
          if (!this.output.ended) this.output.send({ payload: 'pause' });
        },
      },
    ],
    [
      'takes a long pause for an error',
      {
        handleStartOfStream() {
          this.startTimeout('stall', ms(5000));
        },
        handleTick() {
          if (!this.input.ended) throw new Error('The input stalled.');
        },
      },
    ],
  ])('%s', async (_, callbacks) => {
    await expect(check(callbacks)).resolves.toBeUndefined();
  });
});
