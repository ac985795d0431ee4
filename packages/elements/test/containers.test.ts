import { readFileSync, writeFileSync } from 'node:fs';
import { AdtsEncoder, Mp4Encoder, Player, probe, render, WebmEncoder } from '@drumhead/elements';
import { TestingSink } from '@drumhead/testing';
import { describe, expect, test } from 'vitest';
import {
  FIXTURES,
  ffmpeg,
  ffprobe,
  fixture,
  fixtureList,
  PEERS,
  readWith,
  scratch,
} from '../../../test/support/fixtures.js';
import { chain, range, start } from '../../core/test/support.js';
import { openAudio } from '../src/codecs/open-audio.js';
import { madeByFfmpeg, readBytes, worstDifference } from './containers.js';
import { decode, encodeFile, join, number } from './files.js';
import { fuzz } from './fuzzer.js';
import { chords, cut, formatOf, rms, streamOf } from './signals.js';

const FRAMES = 20_001;
// Noise substitution is random, so two decoders agree only without it.
const AAC = '-c:a aac -aac_pns 0 -aac_coder fast';
const VIDEO = '-map 0 -map 1 -c:v mpeg4 -g 8';
const GSM = '-ar 8000 -ac 1 -c:a libgsm';
const TWO = '-map 0 -map 0 -filter:a:1 atrim=end_sample=8192 -ac:1 1';

/** The flags, how far the samples may be from ffmpeg's, and the length if the file states one that ffmpeg overruns. */
const VARIANTS = {
  'aac.m4a': [AAC, 1e-6, FRAMES],
  'index-first.mp4': [`${VIDEO} ${AAC} -movflags +faststart`, 1e-6, FRAMES],
  'fragments.mp4': [`${VIDEO} ${AAC} -movflags frag_keyframe+empty_moov`, 1e-6],
  'alac.m4a': ['-c:a alac -sample_fmt s32p', 0],
  'flac.mp4': ['-c:a flac -strict -2', 0],
  'mp3.mp4': ['-c:a libmp3lame', 1e-5, FRAMES],
  'opus.mp4': ['-c:a libopus -ar 48000 -strict -2 -avoid_negative_ts make_zero', 0.002, 3 * FRAMES],
  'pcm.mov': [`${VIDEO} -c:a pcm_s24le`, 0],
  'adpcm.mov': ['-c:a adpcm_ms', 0],
  'aac.mkv': [`${VIDEO} ${AAC} -cluster_time_limit 100`, 1e-6],
  'live.webm': ['-c:a libopus -ar 48000 -live 1', 0.002],
  'vorbis.webm': ['-c:a libvorbis', 1e-5],
  'pcm.mka': ['-c:a pcm_s16be', 0],
  'adts.aac': [`${AAC} -write_id3v2 1 -write_apetag 1 -metadata title=x`, 1e-6],
  'quad.aac': [`${AAC} -af aformat=channel_layouts=quad`, 1e-6],
  'aac.ts': [`${VIDEO} ${AAC}`, 1e-6],
  'latm.ts': [`${AAC} -mpegts_flags latm`, 1e-6],
  'mp2.ts': [`${VIDEO} -c:a mp2 -b:a 32k`, 0.001],
  'unlabelled.m2ts': [AAC, 1e-6],
  'pcm.caf': ['-c:a pcm_f32le', 0],
  'alac.caf': ['-c:a alac -sample_fmt s16p', 0],
  'flac.caf': ['-c:a flac -sample_fmt s16 -frame_size 4096', 0],
  'gsm.caf': [GSM, 0],
  'gsm.wav': [`${GSM}_ms`, 0],
};
const OTHERS = {
  'opus.ts': '-c:a libopus -ar 48000',
  'other-fragments.mp4': '-c:a alac -movflags frag_keyframe -frag_duration 300000',
  'pcm.aiff': '',
  'a.mp3': '',
  'a.flac': '',
  'flac.ogg': '-c:a flac -page_duration 200000 -serial_offset 7',
  'two.mp4': `${TWO} -c:a alac`,
  'two.mka': `${TWO} -c:a flac -metadata:s:1 language=deu`,
  'two.ogg': `${TWO} -c:a flac`,
  'two.ts': `${TWO} ${AAC}`,
  'ac3-first.mka': '-map 0 -map 0 -c:a:0 ac3 -ar:0 32000 -c:a:1 flac',
  'ac3.mp4': '-c:a ac3 -ar 32000',
  'ac3.ts': '-c:a ac3 -ar 32000',
  'silent.mp4': '-map 1 -c:v mpeg4',
  'silent.mkv': '-map 1 -c:v mpeg4',
  'silent.ts': '-map 1',
  'silent.ogv': '-map 1',
  'a.mpg': '-map 0 -map 1 -ar 32000',
  'a.wma': '',
  'a.flv': '-ar 22050',
  'a.tta': '',
  'a.ac3': '-ar 32000',
  'a.gsm': GSM,
};

const RECIPES = { ...Object.fromEntries(Object.entries(VARIANTS).map(([name, [flags]]) => [name, flags])), ...OTHERS };
const made = PEERS ? madeByFfmpeg(FRAMES, RECIPES, Object.keys(VARIANTS)) : undefined;
const errorOf = (bytes, options) => readBytes(bytes, options).catch((error) => error);

function packetsOf(bytes) {
  const path = scratch()('packets');
  writeFileSync(path, bytes);
  return ffprobe(path, '-select_streams', 'a', '-show_entries', 'packet=pos,size').packets;
}

describe.skipIf(!PEERS)('what ffmpeg writes', () => {
  test.each(Object.entries(VARIANTS))(
    'as %s is read as ffmpeg reads it, from a file, from a pipe and from the middle',
    async (name, [, tolerance, stated]) => {
      const [bytes, wanted] = [made.bytes[name], made.samples[name]];
      const whole = await readBytes(bytes);
      const [samples, { channels, totalFrames = whole.frames }] = [whole.samples(), whole.streamFormat];
      expect([whole.frames, totalFrames, whole.warnings]).toEqual([
        stated ?? wanted.length / channels,
        whole.frames,
        [],
      ]);
      expect(worstDifference(samples, wanted)).toBeLessThanOrEqual(tolerance);
      expect(Buffer.compare((await readBytes(bytes, { pipe: 97 })).payload, whole.payload)).toBe(0);
      expect((await readBytes(bytes, { firstFrame: Infinity })).counted).toBe(whole.frames);

      const firstFrame = whole.frames - 3001;
      const late = await readBytes(bytes, { firstFrame });
      const tail = (all) => all.slice(-3001 * channels);
      expect([late.frames, late.counted <= firstFrame]).toEqual([whole.frames, true]);
      expect(worstDifference(tail(late.samples()), tail(samples))).toBeLessThanOrEqual(
        whole.codec === 'opus' ? 1e-4 : 0,
      );
    },
  );

  test('as Opus in a transport stream loses the priming and padding that its headers state', async () => {
    const [stream, file] = await Promise.all(['opus.ts', 'live.webm'].map((name) => readBytes(made.bytes[name])));
    expect([stream.frames, Buffer.compare(stream.payload, file.payload)]).toEqual([3 * FRAMES, 0]);
  });

  test.each(['index-first.mp4', 'fragments.mp4', 'live.webm', 'adts.aac', 'aac.ts', 'pcm.caf'])(
    'as %s gives what there is if it is cut short, with a warning',
    async (name) => {
      const bytes = made.bytes[name];
      const part = await readBytes(bytes.subarray(0, Math.floor(0.7 * bytes.length) | 1));
      expect([part.frames > FRAMES / 4, part.warnings]).toEqual([true, ['TRUNCATED']]);
      expect(worstDifference(part.samples(), made.samples[name])).toBeLessThan(0.002);
    },
  );

  test.each(['alac.m4a', 'aac.mkv', 'adts.aac', 'latm.ts', 'alac.caf', 'other-fragments.mp4'])(
    'as %s is read on after a hole, and refused if most of it is one',
    async (name) => {
      const bytes = made.bytes[name];
      const holed = (from, to) =>
        Buffer.from(bytes).fill('U', Math.floor(from * bytes.length), Math.floor(to * bytes.length));
      const result = await readBytes(holed(0.45, 0.52));
      expect([result.warnings[0], result.frames > FRAMES / 3]).toEqual(['DAMAGED', true]);
      expect((await errorOf(holed(0.21, 0.76))).message).toMatch(/mostly damaged/);
    },
  );

  test.each(['adts.aac', 'aac.ts', 'live.webm', 'fragments.mp4'])(
    'as %s plays while its pipe is open',
    async (name) => {
      let [frames, early] = [0, 0];
      async function* live() {
        yield* cut(made.bytes[name].subarray(0, Math.floor(0.7 * made.bytes[name].length)), 500);
        early = frames;
      }
      const { items, close } = await openAudio(live(), { warn() {} });
      for await (const item of items) frames += (item.length ?? 0) / 8;
      await close();
      expect(early).toBeGreaterThan(FRAMES / 4);
    },
  );

  test.each(['adts.aac', 'aac.ts', 'live.webm', 'fragments.mp4'])('as %s may be joined end to end', async (name) => {
    const [once, twice] = await Promise.all(
      [1, 2].map((count) => readBytes(join(Array(count).fill(made.bytes[name])))),
    );
    expect([twice.frames, twice.warnings]).toEqual([2 * once.frames, []]);
  });

  test.each([undefined, 97])('as fragments may be joined to others, whose offsets are their own', async (pipe) => {
    const [first, second] = [made.bytes['other-fragments.mp4'], made.bytes['fragments.mp4']];
    for (const [before, after] of [
      [first, second],
      [second, first],
    ]) {
      const [joined, alone] = [await readBytes(join(before, after), { pipe }), await readBytes(after)];
      expect([Buffer.compare(joined.payload, alone.payload), joined.warnings]).toEqual([0, []]);
    }
  });

  test.each(['aac.m4a', 'index-first.mp4', 'pcm.caf', 'alac.caf', 'pcm.aiff'])(
    'as %s warns that a file which is joined to it is left out',
    async (name) => {
      for (const pipe of [undefined, 997]) {
        const { frames, warnings } = await readBytes(join(made.bytes[name], made.bytes[name]), { pipe });
        expect([frames, warnings]).toEqual([FRAMES, ['TRACK_SKIPPED']]);
      }
    },
  );

  test('as MP3, FLAC, ADTS or Ogg warns of a file in another format behind it, but not of junk or a tag', async () => {
    const names = ['a.mp3', 'a.flac', 'adts.aac', 'flac.ogg'];
    const tag = join('ID3\x04\0\0\0\0\x10\0', Buffer.alloc(2048));
    for (const [index, name] of names.entries()) {
      const warningsWith = async (rest) => (await readBytes(join(made.bytes[name], rest))).warnings;
      for (const other of [names.at(index - 1), 'pcm.caf'])
        expect(await warningsWith(made.bytes[other]), `${name}, ${other}`).toContain('TRACK_SKIPPED');
      expect([await warningsWith(Buffer.alloc(3000, 'U')), await warningsWith(tag)]).toEqual([[], []]);
    }
  });

  test('as Ogg warns of a stream in a chain that has lost its end or its start', async () => {
    const [first, second] = [made.bytes['flac.ogg'], made.bytes['two.ogg']];
    expect((await readBytes(join(first.subarray(0, -9), second))).warnings).toEqual(['TRUNCATED']);
    const headless = await readBytes(join(first, second.subarray(second.lastIndexOf('\x7fFLAC'))));
    expect([headless.frames, headless.warnings]).toEqual([FRAMES, ['DAMAGED']]);
  });

  test('as AAC goes on after a packet that ends early', async () => {
    const bytes = Buffer.from(made.bytes['aac.m4a']);
    const packets = packetsOf(bytes);
    const [pos, size] = [Number(packets[5].pos), Number(packets[5].size)];
    // A shorter packet takes the place of its start, and the rest of it is left over.
    const shorter = packets.find((packet) => packet.size < size - 8);
    bytes.copy(bytes, pos, Number(shorter.pos), Number(shorter.pos) + Number(shorter.size));
    const { samples, warnings } = await readBytes(bytes);
    const from = 2 * 8 * 1024;
    expect(worstDifference(samples().slice(from), made.samples['aac.m4a'].slice(from))).toBeLessThan(1e-6);
    expect(warnings).toEqual(['DAMAGED']);
  });

  test('as Matroska reports audio that is left out, even after a bad packet has been reported', async () => {
    const bytes = Buffer.from(made.bytes['aac.mkv']);
    const packets = packetsOf(bytes);
    bytes.fill(255, Number(packets[2].pos) + 8, Number(packets[2].pos) + 40);
    bytes.fill(0, Number(packets[12].pos) - 8, Number(packets[12].pos) + 8);
    expect((await decode(bytes, { size: 200 })).warnings.map(({ message }) => message).slice(0, 2)).toEqual([
      expect.stringContaining('is silent'),
      expect.stringContaining('is left out'),
    ]);
  });

  test('as a transport stream or ADTS may start anywhere, and change its format', async () => {
    const [whole, late] = [await readBytes(made.bytes['mp2.ts']), await readBytes(made.bytes['mp2.ts'].subarray(100))];
    expect([late.container, late.frames]).toEqual(['mpegts', whole.frames]);
    const { parts } = await readBytes(join(made.bytes['adts.aac'].subarray(333), made.bytes['quad.aac']));
    expect(parts.map(({ container, streamFormat }) => `${container} ${streamFormat.channels}`)).toEqual([
      'adts 2',
      'adts 4',
    ]);
  });
});

describe.skipIf(!PEERS)('a seek in a long file', () => {
  const COPIES = {
    'a.m4a': ['aac.m4a', ''],
    'fragments.mp4': ['aac.m4a', '-movflags empty_moov -frag_duration 700000'],
    'aac.mka': ['aac.m4a', ''],
    'a.aac': ['aac.m4a', ''],
    'aac.ts': ['aac.m4a', ''],
    'vorbis.webm': ['vorbis.webm', ''],
    'mp2.ts': ['mp2.ts', '-vn'],
  };

  test.each(Object.entries(COPIES))(
    '%s reads little, once its frames have been counted',
    async (name, [from, flags]) => {
      const at = scratch();
      writeFileSync(at(`short-${from}`), made.bytes[from]);
      ffmpeg(['-stream_loop', '299', '-i', at(`short-${from}`), ...`-c copy ${flags}`.trim().split(' '), at(name)]);
      const [bytes, index] = [readFileSync(at(name)), {}];
      const { frames } = await readBytes(bytes, { firstFrame: Infinity, index });
      const firstFrame = frames - 30_000;
      const [quick, piped] = [
        await readBytes(bytes, { firstFrame, index }),
        await readBytes(bytes, { firstFrame, pipe: 2 ** 16 }),
      ];
      expect([quick.frames, quick.counted, Buffer.compare(quick.payload, piped.payload)]).toEqual([
        frames,
        firstFrame,
        0,
      ]);
      expect(quick.readBytes / bytes.length).toBeLessThan(0.5);
    },
  );
});

describe.skipIf(!PEERS)('sound tracks', () => {
  test.each(['two.mp4', 'two.mka', 'two.ogg', 'two.ts'])(
    'of %s are listed and chosen, counting from 1',
    async (name) => {
      const [usual, first, second] = await Promise.all(
        [undefined, 1, 2].map((track) => readBytes(made.bytes[name], { track })),
      );
      expect(usual.tracks).toMatchObject([
        { track: 1, readable: true },
        { track: 2, readable: true },
      ]);
      expect([usual.frames, first.streamFormat.channels, second.streamFormat.channels]).toEqual([first.frames, 2, 1]);
      expect(second.frames).toBe(name === 'two.ts' ? 9216 : 8192);
      expect(await errorOf(made.bytes[name], { track: 3 })).toMatchObject({ code: 'NO_SUCH_TRACK' });
    },
  );

  test('are chosen in a clip, a Decoder, a Player and a probe', async () => {
    const at = scratch();
    writeFileSync(at('two.mka'), made.bytes['two.mka']);
    await render({ clips: [{ file: at('two.mka'), track: 2 }] }, { output: at('out.wav') });
    expect((await probe(at('out.wav'))).frames).toBe(8192);
    expect((await decode(made.bytes['two.mka'], { track: 2 })).streamFormat.channels).toBe(1);
    const sink = new TestingSink();
    await start(chain(new Player({ file: at('two.mka'), track: 2 }), sink));
    await expect.poll(() => sink.input.streamFormat?.channels, { timeout: 30_000 }).toBe(1);
    expect(await probe(at('two.mka'), { track: 2 })).toMatchObject({
      track: 2,
      tracks: [{ channels: 2 }, { codec: 'flac', channels: 1, language: 'deu' }],
    });
  });

  test('that cannot be read are passed over with a warning, unless they are asked for', async () => {
    const bytes = made.bytes['ac3-first.mka'];
    expect(await readBytes(bytes)).toMatchObject({ frames: FRAMES, warnings: ['TRACK_SKIPPED'] });
    expect((await errorOf(bytes, { track: 1 })).message).toMatch(/AC-3.*ffmpeg -i INPUT -map 0:a:0 /);
  });

  test.each(['silent.mp4', 'silent.mkv', 'silent.ts', 'silent.ogv'])(
    'are missing in %s, which says so',
    async (name) => {
      expect(await errorOf(made.bytes[name])).toMatchObject({ code: 'NO_SOUND' });
    },
  );
});

describe.skipIf(!PEERS)('what cannot be read is refused by its name, with a command and without --raw', () => {
  test.each([
    ['a.wma', 'WMA'],
    ['a.flv', 'FLV'],
    ['a.tta', 'TTA'],
    ['a.ac3', 'AC-3'],
    ['ac3.mp4', 'AC-3'],
    ['ac3.ts', 'AC-3'],
    ['a.gsm', 'GSM'],
    ['a.mpg', 'program stream'],
    ['a.mpg', 'program stream', join(new Uint8Array(99))],
  ])('%s', async (name, what, before = '') => {
    const error = await errorOf(join(before, made.bytes[name]), { name: '"take 1"' });
    expect(error).toMatchObject({ code: 'UNSUPPORTED_AUDIO', problem: expect.stringContaining(what) });
    expect(error.fix).toBe('Convert it first: ffmpeg -i "take 1" converted.flac');
  });

  test('and the command never has a name that a shell would expand', async () => {
    expect((await errorOf(made.bytes['a.wma'], { name: '"$(reboot).wma"' })).fix).toContain('-i INPUT ');
  });
});

test('a steady tone with no header is not taken for packets, though its bytes repeat as theirs do', async () => {
  const period = (bytes) => join(bytes, new Uint8Array(96 - bytes.length).fill(3));
  for (const start of ['\0\x47\x01\x02\x13', '\0\0\xff\xff\x34\x00'])
    expect((await errorOf(join(Array(200).fill(period(start))))).fix).toContain('--raw');
});

test.skipIf(!PEERS)('MPEG layer I is read as ffmpeg reads it', async () => {
  // Mono at 32 kHz and 32 kbit/s. Only the lowest band has samples: twelve of 8 bits, after 6 for their scale.
  const frame = (index) => {
    const samples = range(12).map((at) =>
      Math.round(127 + 100 * Math.sin(12 * index + at))
        .toString(2)
        .padStart(8, '0'),
    );
    const bits = `0111${'0'.repeat(124)}000110${samples.join('')}`.padEnd(44 * 8, '0');
    return join(
      '\xff\xff\x18\xc0',
      Uint8Array.from(bits.match(/.{8}/g), (byte) => Number.parseInt(byte, 2)),
    );
  };
  const path = scratch()('a.mp2');
  writeFileSync(path, join(range(40).map(frame)));
  const result = await readBytes(readFileSync(path));
  expect([result.codec, result.frames, rms(result.samples()) > 0.1]).toEqual(['mp1', 40 * 384, true]);
  expect(worstDifference(result.samples(), readWith('ffmpeg', path).samples)).toBeLessThan(0.001);
});

describe.skipIf(!PEERS)('a header that claims a huge table is refused before it is allocated', () => {
  test.each([
    ['aac.m4a', 'stsz', 12, /entries for its stsz table/],
    ['aac.m4a', 'stts', 8, /entries for its stts table/],
    ['aac.m4a', 'stsc', 8, /entries for its stsc table/],
    ['aac.m4a', 'stco', 8, /entries for its stco table/],
    ['aac.m4a', 'elst', 8, /entries for its elst table/],
    ['aac.m4a', 'stsz', 16, /a packet of \d+ bytes, where the limit/],
    ['aac.m4a', 'moov', -4, /for its index, where the limit/],
    ['fragments.mp4', 'trun', 8, /entries for its trun table/],
    ['alac.caf', 'pakt', 16, /entries for its pakt table/],
    ['alac.caf', 'pakt', 8, /for its pakt chunk, where the limit/],
    ['pcm.mka', '\x16\x54\xae\x6b', 4, /where the limit/, '\x08\xf0\0\0\0'],
  ])('in %s, at %j + %i', async (name, mark, offset, message, claim = number(0xf000_0000, 4, 'be')) => {
    const bytes = Buffer.from(made.bytes[name]);
    const at = name.endsWith('mka') ? bytes.lastIndexOf(mark, 999, 'latin1') : bytes.indexOf(mark);
    bytes.set(join(claim), at + offset);
    for (const pipe of [undefined, 4096])
      expect(await errorOf(bytes, { pipe })).toMatchObject({
        code: 'DAMAGED_AUDIO',
        message: expect.stringMatching(message),
      });
  });
});

test('seeded mutations of containers give a result or a typed error, within caps on output, memory and time', async () => {
  const stream = streamOf(chords(3000, 2), formatOf('s16le', 48_000, 2));
  const own = [Mp4Encoder, WebmEncoder, AdtsEncoder].map((Encoder) =>
    encodeFile(new Encoder({ tags: { title: 'x' } }), stream),
  );
  const names = [...Object.keys(VARIANTS), 'opus.ts', 'two.ogg'];
  const small = PEERS ? madeByFfmpeg(2500, Object.fromEntries(names.map((name) => [name, RECIPES[name]]))).bytes : {};
  const seeds = [...(await Promise.all(own)).map(({ bytes }) => bytes), ...Object.values(small)];
  const outcomes = await fuzz(seeds, 4 * seeds.length, [
    (bytes) => readBytes(bytes, { keepsMetadata: true }),
    (bytes) => readBytes(bytes, { pipe: 1500, firstFrame: 2000 }),
  ]);
  const typed = ['NOT_AUDIO', 'DAMAGED_AUDIO', 'UNSUPPORTED_AUDIO', 'NO_SOUND'];
  expect([...outcomes].filter((outcome) => !typed.includes(outcome))).toEqual([true]);
  expect(outcomes).toContain('DAMAGED_AUDIO');
}, 600_000);

describe.skipIf(!FIXTURES || !PEERS)('real files', () => {
  test.each(fixtureList('audio/containers/manifest.json'))('$file is read as ffmpeg reads it', async (entry) => {
    const path = fixture('audio/containers', entry.file);
    const [result, wanted] = [await readBytes(readFileSync(path)), readWith('ffmpeg', path).samples];
    const frames = entry.frames ?? wanted.length / result.streamFormat.channels;
    expect(Math.abs(result.frames - frames)).toBeLessThanOrEqual(entry.slack ?? 0);
    expect(worstDifference(result.samples(), wanted)).toBeLessThanOrEqual(entry.lossless ? 0 : 0.005);
    expect(result.warnings).toEqual([]);
  });
});
