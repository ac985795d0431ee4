// Rings voice-agent.mjs as Twilio would. It interrupts the greeting, listens to the whole reply, and hangs up.
// It records what it hears in OUT. SPEECH is a recording for it to interrupt with.
// node voice-caller.mjs [URL [OUT [SPEECH]]]
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { DebugSink, link, Pipeline, PushSource, Time } from '@drumhead/core';
import { Decoder, FileSink, LiveAudioMixer, PlayQueue, RawEncoder, WavEncoder } from '@drumhead/elements';
import { WebSocket } from 'ws';
import { mumble, saved } from './sounds.mjs';

const [url = 'ws://127.0.0.1:8080', path = 'call.wav', speech = await saved(mumble, 1)] = process.argv.slice(2);
const line = { sampleRate: 8000, channels: 1 };
const streamSid = 'MZ'.padEnd(34, '0');
const call = { accountSid: 'AC'.padEnd(34, '0'), callSid: 'CA'.padEnd(34, '0') };

const socket = new WebSocket(url);
await once(socket, 'open');
let [messages, chunks] = [0, 0];
const send = (event, details) =>
  socket.send(JSON.stringify({ event, sequenceNumber: `${++messages}`, streamSid, [event]: details }));
socket.send(JSON.stringify({ event: 'connected', protocol: 'Call', version: '1.0.0' }));
const mediaFormat = { encoding: 'audio/x-mulaw', ...line };
send('start', { ...call, streamSid, tracks: ['inbound'], customParameters: {}, mediaFormat });

// A telephone line carries a packet every 20 ms, also while nobody talks.
function handleBuffer(buffer) {
  const [timestamp, payload] = [`${20 * chunks}`, Buffer.from(buffer.payload).toString('base64')];
  send('media', { track: 'inbound', chunk: `${++chunks}`, timestamp, payload });
}
const [voice, heard, pipeline] = [new PlayQueue(), new PushSource(), new Pipeline()];
const mixer = new LiveAudioMixer({ streamFormat: { sampleFormat: 's16le', ...line }, latency: Time.milliseconds(60) });
pipeline.spec([
  link(voice)
    .to(mixer)
    .to(new RawEncoder({ companding: 'mulaw' }))
    .to(new DebugSink({ handleBuffer })),
  link(heard)
    .to(new Decoder({ raw: { sampleFormat: 'mulaw', ...line } }))
    .to(new WavEncoder())
    .to(new FileSink({ path })),
]);
pipeline.start({ logger: console });
mixer.startMixing();

// Audio counts as played when it arrives, so a clear finds nothing to drop, and a mark goes back at once.
socket.on('message', (text) => {
  const { event, media, mark } = JSON.parse(text);
  if (event === 'media') heard.push(Buffer.from(media.payload, 'base64'));
  if (event === 'clear') console.log('The agent has stopped talking');
  if (event !== 'mark') return;
  send('mark', mark);
  console.log(`The agent has finished its ${mark.name}`);
  void pipeline.stop();
});
socket.on('close', () => pipeline.stop());
socket.once('message', async () => {
  await sleep(500);
  console.log('Interrupting');
  voice.enqueue(speech);
});

await pipeline.done;
send('stop', call);
socket.close();
