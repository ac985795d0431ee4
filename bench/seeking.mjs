// Seeks to 55:00 in a file of one hour, in each format, beside ffmpeg. `node bench/seeking.mjs mp3 flac` runs only those.
import { readFileSync, rmSync } from 'node:fs';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { DebugFilter, FakeSink, link, run, Time } from '@drumhead/core';
import { Decoder, FileSource } from '@drumhead/elements';
import { enterScratch, ffmpeg, makeWav, music } from './inputs.mjs';
import { DRUMHEAD, isInstalled, measure, median, ROUNDS } from './measure.mjs';

const SECONDS = { whole: 3600, target: 3300, phrase: 60 };
const FFMPEG = ['ffmpeg', '-v', 'error', '-y'];
/** A lossy file is one encoded phrase whose packets are repeated, which takes seconds instead of minutes. */
const FORMATS = {
  wav: { flags: [] },
  flac: { flags: ['-compression_level', '0', '-frame_size', '4096'] },
  mp3: { flags: ['-b:a', '128k'], isLossy: true },
  ogg: { flags: ['-c:a', 'libvorbis', '-b:a', '128k'], isLossy: true },
  opus: { flags: ['-b:a', '96k'], isLossy: true },
  m4a: { flags: ['-b:a', '128k'], isLossy: true },
  aac: { flags: ['-b:a', '128k'], isLossy: true },
  ts: { flags: ['-c:a', 'aac', '-b:a', '128k'], isLossy: true },
  caf: { flags: [] },
  webm: { flags: ['-b:a', '96k'], isLossy: true },
};

function makeHour(phrase, format) {
  const [{ flags, isLossy }, encoded, path] = [FORMATS[format], `encoded.${format}`, `hour.${format}`];
  if (isLossy) ffmpeg('-i', phrase, ...flags, encoded);
  const [source, coding] = isLossy ? [encoded, ['-c', 'copy']] : [phrase, flags];
  ffmpeg('-stream_loop', '-1', '-i', source, '-t', `${SECONDS.whole}`, ...coding, path);
  return path;
}

/** The seconds until the first audio of a pipeline that starts at the target, and until that of a seek back by 5 min. */
async function seekInPipeline(path) {
  const [from, again] = [SECONDS.target, SECONDS.target - 300].map((seconds) => Time.seconds(seconds));
  const [decoder, controller, times] = [new Decoder({ from }), new AbortController(), [performance.now()]];
  const handleBuffer = ({ pts }) => {
    if (pts !== from && pts !== again) return;
    times.push(performance.now());
    if (pts === from) decoder.seek(again);
    else controller.abort();
  };
  const chain = link(new FileSource({ path })).to(decoder).to(new DebugFilter({ handleBuffer })).to(new FakeSink());
  await run(chain, { signal: controller.signal }).catch((error) => {
    if (!controller.signal.aborted) throw error;
  });
  if (times.length !== 3) throw new Error(`A seek in ${path} did not land on its frame.`);
  return { first: (times[1] - times[0]) / 1000, next: (times[2] - times[1]) / 1000 };
}

async function race(path) {
  const convert = (from) => [...DRUMHEAD, 'convert', path, '--from', `${from}`, '--duration', '1', '-o', 'out.wav'];
  const commands = {
    ffprobe: ['ffprobe', path],
    info: [...DRUMHEAD, 'info', path],
    ffmpeg: [...FFMPEG, '-ss', `${SECONDS.target}`, '-t', '1', '-i', path, 'out.wav'],
    command: convert(SECONDS.target),
  };
  const delays = monitorEventLoopDelay({ resolution: 1 });
  const [rounds, stalls] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    const times = Object.entries(commands).map(([name, command]) => [name, measure(command).seconds]);
    if (readFileSync('out.wav').length < 4 * 44_100) throw new Error(`A seek in ${path} gave less than a second.`);
    await new Promise((resolve) => setTimeout(resolve, 5));
    delays.reset();
    delays.enable();
    rounds.push({ ...Object.fromEntries(times), ...(await seekInPipeline(path)) });
    delays.disable();
    stalls.push(delays.max / 1e9);
  }
  const time = (name) => median(rounds.map((round) => round[name]));
  const ms = (seconds) => `${(1000 * seconds).toFixed(0)} ms`;
  const beside = (name, peer) => `${ms(time(name))} (${(time(name) / time(peer)).toFixed(2)}x)`;
  console.log(
    [
      `Seeking in ${path}: ffmpeg ${ms(time('ffmpeg'))}`,
      `a Decoder ${beside('first', 'ffmpeg')}, and again ${ms(time('next'))}`,
      `the event loop late by at most ${ms(median(stalls))}`,
      `the whole command ${beside('command', 'ffmpeg')}`,
      `ffprobe ${ms(time('ffprobe'))}, info ${beside('info', 'ffprobe')}`,
    ].join('; '),
  );
}

if (isInstalled('ffmpeg')) {
  enterScratch();
  const phrase = makeWav('phrase.wav', { channels: 2, sampleRate: 44_100, seconds: SECONDS.phrase }, music(1));
  for (const format of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(FORMATS)) {
    const path = makeHour(phrase, format);
    await race(path);
    rmSync(path);
  }
} else console.log('Seeking is not measured, as ffmpeg is not installed.');
