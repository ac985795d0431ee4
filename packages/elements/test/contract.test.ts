import { writeFileSync } from 'node:fs';
import { Component, Connector, Funnel, Tee } from '@drumhead/core';
import * as Elements from '@drumhead/elements';
import { kernelMemory } from '@drumhead/elements/dsp';
import { elementContract, runElement } from '@drumhead/testing';
import { expect, onTestFinished, test, vi } from 'vitest';
import { scratch } from '../../../test/support/fixtures.js';
import { chords, cut, formatOf, sameBytes, streamOf } from './signals.js';

const {
  AudioConverter,
  AudioDeinterleaver,
  AudioFiller,
  AudioInterleaver,
  Biquad,
  Concat,
  Ducker,
  Fade,
  Gain,
  JitterBuffer,
  Limiter,
  Meter,
  Pan,
  Sequencer,
  Reblocker,
  SilenceSource,
  ToneSource,
  Trim,
  AudioMixer,
  Decoder,
  FileSink,
  FileSource,
  FlacEncoder,
  MixerBin,
  Mp3Encoder,
  OggOpusEncoder,
  OggVorbisEncoder,
  OpusDecoder,
  OpusEncoder,
  RawAudioParser,
  RawEncoder,
  PhaseVocoder,
  SpeechStretch,
  WavEncoder,
  Wsola,
} = Elements;
const tones = streamOf(chords(12_007, 2), formatOf('s24le', 48_000, 2));
const withPauses = streamOf(
  chords(8000, 1, 8000).map((sample, at) => (at % 4000 < 2500 ? 0 : sample)),
  formatOf('s16le', 8000),
);
const loud = { viaIn: { options: { gainDb: 12, pan: 0.3, offset: 1_000_000n } } };
const swappedPackets = Array.from({ length: 300 }, (_, index) => ({
  payload: new Uint8Array(40).fill(index),
  metadata: { sequenceNumber: index ^ 1 },
}));
const fileFrom = async (encoder) => ({ input: [(await runElement(encoder, tones)).payload], skip: ['tail'] });

/** For each element, ways to make it, each with its options for the contract. */
const CASES = new Map([
  [
    AudioConverter,
    [[{ sampleRate: 44_100, channels: 1, sampleFormat: 's16be', dither: true }], [{ sampleRate: 96_001 }]],
  ],
  [RawAudioParser, [[]]],
  [Wsola, [[], [{ tempo: 1.3 }], [{ tempo: 0.4, pitch: 3 }], [{ speed: 1.5 }]]],
  [PhaseVocoder, [[{ tempo: 1.3, pitch: -4, preserveFormants: true }]]],
  [SpeechStretch, [[{ tempo: 3 }], [{ tempo: 0.8, pitch: -4, preserveFormants: true, gainDb: -3 }]]],
  [
    AudioMixer,
    ['limit', 'clamp', 'scale', 'compress', 'none'].map((clipping) => [
      { clipping, streamFormat: { sampleRate: 32_000 } },
      () => loud,
    ]),
  ],
  [MixerBin, [[{}, () => loud]]],
  [AudioInterleaver, [[{ order: ['a'] }, () => ({ viaIn: { id: 'a' } })]]],
  [AudioDeinterleaver, [[]]],
  [Reblocker, [[]]],
  [Gain, [[{ gainDb: -3 }]]],
  [Pan, [[{ pan: 0.4 }]]],
  [Fade, [[{ fadeIn: 10_000_000n, fadeOut: 20_000_000n }, () => ({ skip: ['tail'] })], [{ fadeIn: 10_000_000n }]]],
  [Trim, [[{ from: 10_000_000n }]]],
  [Biquad, [[{ type: 'peak', frequencyHz: 500, gainDb: 6 }]]],
  [Limiter, [[{ ceilingDb: -20 }], [{ ceilingDb: -20, truePeak: true }]]],
  [Meter, [[{ interval: 100_000_000n }]]],
  [Concat, [[{ crossfade: 10_000_000n }]]],
  [Ducker, [[]]],
  [Elements.Compressor, [[{ makeupDb: 3 }]]],
  [Elements.Leveler, [[{ loudnessLufs: -4, latency: 500_000_000n }, () => withPauses]]],
  [
    Elements.SilenceTrimmer,
    [[], [{ maxPause: 50_000_000n }, () => withPauses], [{ maxPause: 50_000_000n, edges: false }, () => withPauses]],
  ],
  [Elements.VoiceDetector, [[]]],
  [SilenceSource, [[{ duration: 100_000_000n }]]],
  [ToneSource, [[{ duration: 100_000_000n }]]],
  [
    Decoder,
    [WavEncoder, FlacEncoder, Mp3Encoder, OggVorbisEncoder, OggOpusEncoder].map((Encoder) => [
      {},
      () => fileFrom(new Encoder()),
    ]),
  ],
  [WavEncoder, [[], [{ companding: 'alaw' }]]],
  [RawEncoder, [[{ companding: 'mulaw' }]]],
  [FlacEncoder, [[]]],
  [Mp3Encoder, [[]]],
  [OggVorbisEncoder, [[]]],
  [OggOpusEncoder, [[]]],
  [AudioFiller, [[]]],
  [JitterBuffer, [[{}, () => ({ input: swappedPackets, streamFormat: formatOf('s16le', 1000), cut: 'never' })]]],
  [Elements.Mp4Encoder, [[]]],
  [Elements.AdtsEncoder, [[]]],
  [Elements.WebmEncoder, [[]]],
  [OpusEncoder, [[]]],
  [
    OpusDecoder,
    [
      [
        {},
        async () => ({
          input: (await runElement(new OpusEncoder(), tones)).buffers,
          streamFormat: { type: 'opus', channels: 2 },
        }),
      ],
    ],
  ],
]);

const cases = [...CASES].flatMap(([Element, ways]) =>
  ways.map(([options, more], index) => ({ name: Element.name, index, Element, options, more })),
);

test.each(cases)(
  '$name keeps the element contract, and gives back its kernel memory (case $index)',
  async ({ Element, options, more }) => {
    await elementContract(() => new Element(options), { cut: 'anywhere', segments: true, ...(await more?.()) });
    expect(kernelMemory().heldBytes).toBe(0);
  },
);

const NEED_OTHER_INPUTS = [AudioInterleaver, Ducker, SilenceSource, ToneSource];

test.each(cases.filter(({ Element }) => !NEED_OTHER_INPUTS.includes(Element)))(
  '$name has finished with each payload that it recycles (case $index)',
  async ({ Element, options, more }) => {
    const { input = cut(tones.input[0], 5001), streamFormat, viaIn } = (await more?.()) ?? {};
    const format = streamFormat ?? (Element === Decoder ? undefined : tones.streamFormat);
    const copy = (item) => (item.payload ? { ...item, payload: copy(item.payload) } : new Uint8Array(item));
    const outputs = async () => {
      const stream = { input: input.map(copy), streamFormat: format, ...viaIn };
      return (await runElement(new Element(options), stream)).payload;
    };
    const expected = await outputs();
    const recycle = vi.spyOn(Object.getPrototypeOf(new Gain().input), 'recycle');
    onTestFinished(() => recycle.mockRestore());
    recycle.mockImplementation((payload, sentOn) => sentOn ?? payload.fill(85));
    expect(sameBytes(await outputs(), expected)).toBe(true);
  },
);

const ids = (...all) => all.map((id) => ({ id }));
const unlike = [{ options: { gainDb: -6, offset: 1_000_000n } }, { ...tones, options: { pan: 0.3 } }, {}];

test.each([
  ['AudioMixer', () => new AudioMixer(), { inputs: unlike }],
  ['AudioMixer that scales', () => new AudioMixer({ clipping: 'scale' }), { inputs: unlike }],
  ['MixerBin', () => new MixerBin({ maxInputsPerNode: 2 }), { inputs: unlike }],
  ['AudioInterleaver', () => new AudioInterleaver({ order: ['l', 'r'] }), { inputs: ids('r', 'l') }],
  ['AudioDeinterleaver', () => new AudioDeinterleaver({ order: ['l', 'r'] }), { outputs: ids('r', 'l') }],
  ['Concat', () => new Concat({ crossfade: 10_000_000n }), { inputs: [{}, tones, {}] }],
  ['Ducker', () => new Ducker(), { inputs: [{ pad: 'input' }, { pad: 'sideChain' }] }],
  ['Funnel', () => new Funnel(), { inputs: [{}, {}] }],
  ['Tee', () => new Tee(), { outputs: [{}, {}, { pad: 'pushOutput' }] }],
])('$0 keeps the element contract on each of several pads', async (_, create, pads) => {
  await elementContract(create, { cut: 'anywhere', segments: true, ...pads });
  expect(kernelMemory().heldBytes).toBe(0);
});

test.each([
  ['a Connector, which takes one link on each side', () => new Connector()],
  ['a Funnel that ends with its first input', () => new Funnel({ endOfStream: 'onFirstPad' })],
])('$0, keeps it with the pads that the contract finds by itself', async (_, create) => {
  await expect(elementContract(create)).resolves.toBeUndefined();
});

test('those that use files keep it too', async () => {
  const path = scratch();
  const raw = { sampleFormat: 's24le', sampleRate: 48_000, channels: 2 };
  writeFileSync(path('in'), tones.input[0]);
  await elementContract(() => new FileSource({ path: path('in'), chunkSize: 1000 }));
  await elementContract(() => new FileSink({ path: path('out') }), { cut: 'anywhere' });
  await elementContract(() => new Elements.Player({ file: path('in'), raw }));
  await elementContract(() => new Sequencer({ clips: [{ file: path('in'), raw, tempo: 2 }] }));
});

test('no element is left out of the above', () => {
  const elements = Object.values(Elements).filter((value) => value.prototype instanceof Component);
  const withFiles = ['FileSink', 'FileSource', 'Player', 'Sequencer'];
  // These keep time, and so send whatever the demand. They have tests of their own.
  const live = ['LiveAudioMixer', 'PlayQueue', 'PortAudioSink', 'PortAudioSource', 'Realtimer'];
  const others = elements.filter((Element) => !CASES.has(Element)).map(({ name }) => name);
  expect(new Set(others)).toEqual(new Set([...withFiles, ...live]));
});
