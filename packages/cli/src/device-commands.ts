import { IterableSink, link, Pipeline, Time } from '@drumhead/core';
import {
  listDevices,
  type Measurement,
  Meter,
  PortAudioSink,
  PortAudioSource,
  type PortAudioSourceOptions,
  type RawAudio,
  type RenderOptions,
  render,
  Trim,
} from '@drumhead/elements';
import { Command } from 'commander';
import { addOutputFlags } from './flags.js';
import { outputOf, requireOutput } from './render-commands.js';
import { interruptibly, untilInterrupted } from './signals.js';
import { print, printable, type Terminal } from './terminal.js';
import { addTracks, timelineOf } from './tracks.js';
import { device, time } from './values.js';

const DEVICE_FLAG = ['--device <name>', 'a name, a part of one, or an id from "drumhead devices"', device] as const;
const METER_INTERVAL = Time.milliseconds(100);

const PLAY_EXAMPLES = `
Space pauses and resumes; q or Ctrl-C stops.

Examples:
  drumhead play lecture.mp3 --tempo 1.5 --speech
  drumhead play voice.wav bed.mp3 --loop --duck 12 --device USB
  drumhead play episode.json`;

const RECORD_EXAMPLES = `
Ctrl-C ends the recording, and leaves the file whole.

Examples:
  drumhead record -o memo.opus
  drumhead record -o take.wav --duration 30 --rate 48000 --channels 2 --bits 24`;

/** Calls `onKey` for each key that is typed on a terminal, until the function that it returns is called. */
function watchKeys(onKey: (key: string) => void): () => void {
  const { stdin } = process;
  if (!stdin.isTTY) return () => {};
  const listener = (keys: Buffer) => Array.from(keys.toString(), onKey);
  stdin.setRawMode(true).on('data', listener);
  return () => void stdin.off('data', listener).setRawMode(false).pause();
}

export function playCommand(terminal: Terminal): Command {
  const command = new Command('play').option(...DEVICE_FLAG);
  const tracks = addTracks(command, terminal);
  const options = addOutputFlags(command, ['sampleRate', 'channels', 'normalize', 'truePeakDb', 'combine', 'clipping']);

  const play = async (signal: AbortSignal) => {
    const [first] = tracks;
    const isTimeline = tracks.length === 1 && /\.jsonc?$/i.test(first.file);
    if (isTimeline && Object.keys(first).length > 1) command.error('error: a timeline takes no track options.');
    const timeline = isTimeline ? first.file : timelineOf(command, tracks);
    const speaker = new PortAudioSink({ device: command.opts().device, latency: Time.milliseconds(300) });
    const quit = new AbortController();
    let total: Time | undefined;
    const unwatch = watchKeys((key) => {
      if (key === ' ') speaker.paused = !speaker.paused;
      else if (key === 'q') quit.abort();
      else if (key === '\x03') process.kill(process.pid, 'SIGINT');
    });
    const redraw = setInterval(
      () => terminal.meter(speaker.position, total, speaker.peakDb, speaker.paused),
      Time.asMilliseconds(METER_INTERVAL),
    );
    const onProgress: RenderOptions['onProgress'] = (progress) => {
      total = progress.total;
    };
    try {
      await render(timeline, {
        ...options,
        output: speaker,
        signal: AbortSignal.any([signal, quit.signal]),
        logger: terminal,
        onProgress,
      });
    } catch (error) {
      if (!quit.signal.aborted) throw error;
    } finally {
      clearInterval(redraw);
      unwatch();
      terminal.clear();
    }
  };
  return command
    .summary('play files or a timeline')
    .description('Plays a mix of files, or a timeline, through a speaker.')
    .usage('(TIMELINE.json | (FILE [track options])...) [options]')
    .addHelpText('after', PLAY_EXAMPLES)
    .action(() => interruptibly(play));
}

/** The microphone's stream goes through `render`, which already knows every format that can be written. */
async function record(
  microphone: PortAudioSourceOptions,
  duration: Time | undefined,
  options: RenderOptions,
  terminal: Terminal,
) {
  const [pipeline, meter, sink] = [new Pipeline(), new Meter({ interval: METER_INTERVAL }), new IterableSink()];
  pipeline.spec(
    link(new PortAudioSource(microphone))
      .to(new Trim({ to: duration }))
      .to(meter)
      .viaIn('input', { toiletCapacity: 60_000 })
      .to(sink),
  );
  let position = 0n;
  pipeline.events$.subscribe((event) => {
    if (event.type !== 'notification') return;
    position += METER_INTERVAL;
    terminal.meter(position, duration, (event.notification as Measurement).peakDb, false);
  });
  // A device that fails ends the recording as Ctrl-C does, and is reported once the file is whole.
  const failure = pipeline.start({ logger: terminal }).done.then(
    () => undefined,
    (error: unknown) => ({ error }),
  );
  const buffers = sink[Symbol.asyncIterator]();
  const next = () =>
    buffers.next().then(
      ({ value }) => value?.payload,
      () => undefined,
    );
  async function* heard(first: Uint8Array) {
    for (let bytes = first; bytes; bytes = await next()) yield bytes;
  }
  const write = async () => {
    const first = await next();
    if (!first) return;
    const { sampleFormat, sampleRate, channels } = sink.input.streamFormat as RawAudio;
    await render({ clips: [{ file: heard(first), raw: { sampleFormat, sampleRate, channels } }] }, options);
  };
  await untilInterrupted(() => pipeline.stop().catch(() => {}), write).finally(() =>
    pipeline.terminate().finally(() => terminal.clear()),
  );
  const failed = await failure;
  if (failed) throw failed.error;
}

export function recordCommand(terminal: Terminal): Command {
  const command = requireOutput(new Command('record'))
    .option(...DEVICE_FLAG)
    .option('--duration <time>', 'stop after this long', time);
  const options = addOutputFlags(command, ['format', 'sampleRate', 'channels', 'sampleFormat', 'bitrateKbps', 'tags']);
  return command
    .summary('record from a microphone')
    .description("Records in mono at the device's own rate, unless it is told otherwise.")
    .addHelpText('after', RECORD_EXAMPLES)
    .action((flags: { device?: string; duration?: Time }) => {
      const { sampleRate, channels, sampleFormat = '' } = options;
      const captured = (['s24le', 's32le', 'f32le'] as const).find((each) => each === sampleFormat);
      const microphone = { device: flags.device, sampleRate, channels, sampleFormat: captured };
      return record(
        microphone,
        flags.duration,
        { ...options, output: outputOf(command), atomic: false, logger: terminal },
        terminal,
      );
    });
}

export function devicesCommand(): Command {
  return new Command('devices')
    .summary('list the speakers and microphones')
    .option('--json', 'print JSON')
    .action(async ({ json }: { json?: boolean }) => {
      const devices = await listDevices();
      const way = (channels: number, word: string, usual: boolean) =>
        channels > 0 ? `${channels} ${word}${usual ? ' (default)' : ''}` : [];
      const lines = devices.map(({ id, name, inputChannels, outputChannels, isDefaultInput, isDefaultOutput }) => {
        const ways = [way(inputChannels, 'in', isDefaultInput), way(outputChannels, 'out', isDefaultOutput)];
        return `${String(id).padStart(2)}  ${printable(name)}: ${ways.flat().join(', ')}`;
      });
      await print(json ? JSON.stringify(devices, null, 2) : lines.join('\n') || 'There are no sound devices.');
    });
}
