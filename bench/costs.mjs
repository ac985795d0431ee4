// What a render costs beside its time: start-up, memory, and the event loop's delay. And how a MixerBin grows.
import { rmSync } from 'node:fs';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { FakeSink, link, run, StreamSource } from '@drumhead/core';
import { MixerBin, render, toBytes } from '@drumhead/elements';
import { enterScratch, makeWav, music } from './inputs.mjs';
import { DRUMHEAD, measure, median, ROUNDS, summary } from './measure.mjs';

const STEREO = { channels: 2, sampleRate: 48_000 };
const track = (seconds) => makeWav(`${seconds}.wav`, { ...STEREO, seconds }, music(1));
const convert = (...args) => [...DRUMHEAD, 'convert', ...args, '-o', 'out.wav'];

function startUp() {
  const commands = [convert(track(1)), [process.execPath, '-e', '0']];
  const rounds = Array.from({ length: 4 * ROUNDS }, () => commands.map(measure));
  const [ours, bare] = commands.map((_, index) => 1000 * summary(rounds.map((round) => round[index])).seconds);
  console.log(
    `Converting one second: ${ours.toFixed(0)} ms, ${(ours / bare).toFixed(1)}x a bare node's ${bare.toFixed(0)} ms`,
  );
}

function memory() {
  const files = [track(600), track(6000)];
  for (const flags of [[], ['--tempo', '1.25'], ['--rate', '44100']]) {
    const [short, long] = files.map((file) => measure(convert(file, ...flags)).megabytes);
    console.log(
      `Peak memory of ${['convert', ...flags].join(' ')}: ${short.toFixed(0)} MB for 10 min, ${long.toFixed(0)} MB for 100 min`,
    );
  }
  for (const file of files) rmSync(file);
}

async function responsiveness() {
  const clips = Array(8).fill({ file: track(300), tempo: 1.25 });
  for (const threads of [1, undefined]) {
    const delays = monitorEventLoopDelay({ resolution: 1 });
    delays.enable();
    await render({ clips }, { output: 'out.wav', threads });
    delays.disable();
    const [high, most] = [delays.percentile(99), delays.max].map((ns) => (ns / 1e6).toFixed(1));
    console.log(
      `Event loop while 8 tracks are stretched on ${threads ?? 'all'} thread(s): late by ${high} ms at the 99th percentile, ${most} ms at most`,
    );
  }
}

/** In nanoseconds for each sample that goes in. The total of those is the same for any number of inputs. */
async function mixerBinCost(inputs) {
  const payload = toBytes(new Int16Array(8192).map((_, index) => (index % 31) - 15));
  const streamFormat = { type: 'rawAudio', sampleFormat: 's16le', ...STEREO };
  const stream = Array(120_000 / inputs).fill(payload);
  const [mixer, start] = [new MixerBin(), performance.now()];
  const sources = Array.from({ length: inputs }, () => link(new StreamSource({ stream, streamFormat })).to(mixer));
  await run([sources, link(mixer).to(new FakeSink())]);
  return (1e6 * (performance.now() - start)) / (120_000 * 8192);
}

async function growth() {
  const rounds = [];
  for (let round = 0; round < ROUNDS; round++) rounds.push([await mixerBinCost(8), await mixerBinCost(1000)]);
  const [few, many] = [0, 1].map((index) => median(rounds.map((round) => round[index])));
  console.log(`MixerBin: ${many.toFixed(2)} ns for each sample of 1,000 inputs, ${(many / few).toFixed(2)}x that of 8`);
}

enterScratch();
startUp();
memory();
await responsiveness();
await growth();
