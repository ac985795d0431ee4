import { link, Time } from '@drumhead/core';
import { elementContract, refuteEndOfStream, TestingPipeline, TestingSink, TestingSource } from '@drumhead/testing';
import { describe, expect, test } from 'vitest';
import { chain, filter, payloads, range, start, turns } from '../../core/test/support.js';

describe('an endless source', () => {
  test('fails a refutation on virtual time, and is terminated', async () => {
    const spec = link(new TestingSource()).to('sink', new TestingSink());
    const pipeline = TestingPipeline.start({ spec, virtualTime: true });
    await expect(refuteEndOfStream(pipeline, 'sink')).rejects.toThrow(/500000 buffers.*seems to be endless/);
    await pipeline.done;
  });

  test('breaks the element contract', async () => {
    const payload = new Uint8Array(2 ** 20);
    const output = (pad) => {
      while (pad.send({ payload }));
    };
    await expect(elementContract(() => new TestingSource({ output }))).rejects.toThrow(/1 GiB.*seems to be endless/);
  });
});

describe('an async callback of an element with a heartbeat', () => {
  function handlePlaying() {
    this.runInBackground('Beating', async () => {
      for (;;) await this.sleep(Time.seconds(3));
    });
  }

  async function through(handleBuffer) {
    const out = new TestingSink();
    const from = new TestingSource({ output: range(5) });
    return { out, pipeline: await start(chain(from, filter({}, { handlePlaying, handleBuffer }), out)) };
  }

  test('is awaited', async () => {
    const { out } = await through(async function (_pad, buffer) {
      await turns();
      this.output.send(buffer);
    });
    expect(payloads(out)).toEqual(range(5));
  });

  test('is awaited before and after a sleep of its own, during which the heart beats', async () => {
    const { out, pipeline } = await through(async function (_pad, buffer) {
      await turns();
      await this.sleep(Time.seconds(4));
      await turns();
      this.output.send(buffer);
    });
    await pipeline.advance(Time.seconds(8));
    expect(payloads(out)).toEqual([0, 1]);
  });
});
