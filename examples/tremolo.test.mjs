// Tests of a custom element, under Node's own test runner. Any other will do.
// node tremolo.test.mjs
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { link } from '@drumhead/core';
import { toBytes } from '@drumhead/elements';
import {
  assertPipelineCrashed,
  assertSameAudio,
  elementContract,
  runElement,
  TestingPipeline,
  TestingSink,
  TestingSource,
} from '@drumhead/testing';
import { Tremolo } from './tremolo.mjs';

// At four frames a second, one cycle is short enough to write out.
const streamFormat = { type: 'rawAudio', sampleFormat: 'f32le', sampleRate: 4, channels: 2 };
const input = [toBytes(Float32Array.of(1, -1, 1, -1, 1, -1, 1, -1))];

test('the level dips and comes back, in both channels alike', async () => {
  const result = await runElement(new Tremolo({ frequencyHz: 1, depth: 1 }), { streamFormat, input });
  assertSameAudio(result, [1, -1, 0.5, -0.5, 0, 0, 0.5, -0.5], { tolerance: 1e-6 });
});

test('it keeps the contract of all elements: demand, ending, flushes, cleanup and any cut of its input', () =>
  elementContract(() => new Tremolo()));

test('it refuses a depth that is out of range', () => {
  assert.throws(() => new Tremolo({ depth: 2 }), /depth must be .*from 0 to 1, got 2/);
});

test('it refuses integer samples', async (t) => {
  const source = new TestingSource({ streamFormat: { ...streamFormat, sampleFormat: 's16le' }, output: input });
  const pipeline = TestingPipeline.start({ spec: link(source).to(new Tremolo()).to(new TestingSink()), test: t });
  await assertPipelineCrashed(pipeline, { code: 'FORMAT_REJECTED' });
});
