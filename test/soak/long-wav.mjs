// Writes a WAV file without knowing its length beforehand, and reads it back, here and with ffprobe.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { DebugFilter, DebugSink, link, run, StreamSource } from 'drumhead/core';
import { Decoder, FileSink, FileSource, frameBytes, probe, toBytes, WavEncoder } from 'drumhead/elements';

const streamFormat = { type: 'rawAudio', sampleFormat: 's32le', sampleRate: 48_000, channels: 2 };
const BLOCK_FRAMES = 100_003;

/** The samples count up, so no two are alike and one that is out of place changes the checksum. */
function* counting(frames) {
  for (let at = 0; at < frames; at += BLOCK_FRAMES) {
    const samples = new Int32Array(2 * Math.min(BLOCK_FRAMES, frames - at));
    for (let index = 0; index < samples.length; index++) samples[index] = 2 * at + index;
    yield toBytes(samples);
  }
}

/** Options for a debug element that add up what passes it. */
function tally(total) {
  return {
    handleBuffer({ payload }) {
      total.frames += payload.length / frameBytes(streamFormat);
      total.checksum = crc32(payload, total.checksum);
    },
  };
}

export async function soakLongWav(bytes, folder) {
  const path = `${folder}/long.wav`;
  const frames = Math.ceil(bytes / frameBytes(streamFormat));
  const [written, read] = [
    { frames: 0, checksum: 0 },
    { frames: 0, checksum: 0 },
  ];
  await run(
    link(new StreamSource({ stream: counting(frames), streamFormat }))
      .to(new DebugFilter(tally(written)))
      .to(new WavEncoder())
      .to(new FileSink({ path })),
  );
  await run(
    link(new FileSource({ path }))
      .to(new Decoder())
      .to(new DebugSink(tally(read))),
  );
  assert.deepEqual(read, written);

  const flags = ['-v', 'error', '-show_entries', 'stream=duration_ts', '-of', 'csv=p=0'];
  const lengths = {
    decoded: read.frames,
    probe: (await probe(path)).frames,
    ffprobe: Number(execFileSync('ffprobe', [...flags, path])),
  };
  console.log(`A WAV file of ${statSync(path).size} bytes and ${frames} frames`, lengths);
  assert.deepEqual(lengths, { decoded: frames, probe: frames, ffprobe: frames });
}
