import { EndOfSegment } from '@drumhead/core';
import { elementContract } from '@drumhead/testing';
import { expect, onTestFinished, test, vi } from 'vitest';
import { filter, ms } from '../../core/test/support.js';

const skip = ['demand', 'ending', 'tail', 'flush', 'cleanup', 'payloads', 'cuts', 'background'];
const check = (create, options) => elementContract(create, { skip, ...options });

/** Keeps the last `bytes` back until the end. At the end of a segment it takes the `steps`. */
function holder(steps, bytes = 800) {
  let held = new Uint8Array(0);
  const release = (output, keep = 0) => {
    const count = Math.max(held.length - keep, 0);
    if (count > 0) output.send({ payload: held.subarray(0, count) });
    held = held.subarray(count);
  };
  return filter(
    {},
    {
      handleBuffer(_pad, { payload }) {
        held = Buffer.concat([held, payload]);
        release(this.output, bytes);
      },
      handleEvent(_pad, event) {
        if (!EndOfSegment.is(event)) return;
        for (const step of steps) {
          if (step === 'crash') throw new Error('broken');
          if (step === 'pass') this.output.sendEvent(event);
          else release(this.output, step === 'sendPart' ? 80 : 0);
        }
      },
      handleEndOfStream() {
        release(this.output);
        this.output.end();
      },
    },
  );
}

test('an element that sends what it holds and then the event passes', async () => {
  await expect(check(() => holder(['send', 'pass']))).resolves.toBeUndefined();
});

test.each([800, 8])('one that keeps %i bytes fails if segments are asked for', async (bytes) => {
  const failure = /\(segment\): It holds audio back after an EndOfSegment/;
  await expect(check(() => holder(['pass'], bytes), { segments: true })).rejects.toThrow(failure);
});

test('one that does not know the event passes otherwise, with a warning unless the point is skipped', async () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  await check(() => holder(['pass']), { skip: [...skip, 'segment'] });
  await check(() => filter({}, { handleEvent: () => Promise.reject(new Error('an unknown event')) }));
  expect(warn).not.toHaveBeenCalled();
  await check(() => holder(['pass']));
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/holds audio back.*segments: true/)]]);
});

test('one that sends only a part of what it holds fails', async () => {
  await expect(check(() => holder(['sendPart', 'pass']))).rejects.toThrow('It holds audio back');
});

test('one that crashes at this event alone fails', async () => {
  await expect(check(() => holder(['crash']))).rejects.toThrow(/\(segment\): .*broken/);
});

test.each([[['pass', 'send']], [['send']]])('one that takes the steps %j fails', async (steps) => {
  await expect(check(() => holder(steps))).rejects.toThrow('does not pass the event on behind that');
});

/** Passes its input on, and at the end adds what `more` makes of the last buffer. */
function adder(more) {
  let last = new Uint8Array(0);
  return filter(
    {},
    {
      handleBuffer(_pad, buffer) {
        last = buffer.payload;
        this.output.send(buffer);
      },
      handleEndOfStream() {
        this.output.send({ payload: more(last) });
        this.output.end();
      },
    },
  );
}

const answersLater = (wait) =>
  filter(
    {},
    {
      handleBuffer(_pad, buffer) {
        this.runInBackground('Answering', () => wait(this).then(() => this.output.send(buffer)));
      },
    },
  );

test.each([
  ['swallows events', () => filter({}, { handleEvent() {} })],
  ['adds silence at the end', () => adder(() => new Uint8Array(800))],
  ['rings on at the end', () => adder((last) => last.subarray(-800))],
  ['answers after a sleep', () => answersLater((element) => element.sleep(ms(100)))],
  ['answers after a real timer', () => answersLater(() => new Promise((resolve) => setTimeout(resolve, 5)))],
])('one that holds nothing need not know the event, even if it %s', async (_, create) => {
  await expect(check(create, { segments: true })).resolves.toBeUndefined();
});
