// A phone agent: a WebSocket server that speaks the messages of Twilio's media streams. It greets each caller, replies
// whenever they stop talking, and falls silent when they interrupt. Ring it with voice-caller.mjs.
// node voice-agent.mjs [PORT]
import { DebugSink, link, Pipeline, PushSource, Time } from '@drumhead/core';
import { Decoder, LiveAudioMixer, PlayQueue, RawEncoder, VoiceDetector } from '@drumhead/elements';
import { WebSocketServer } from 'ws';
import { mumble, sampled } from './sounds.mjs';

const line = { sampleRate: 8000, channels: 1 };
// This stands in for a speech service. A real reply would be the body of a response, and play from its first bytes.
const [speech] = sampled((time) => mumble(time, 220), 2, 24_000).stream;
const raw = { sampleFormat: 's16le', sampleRate: 24_000, channels: 1 };

function answer(socket) {
  const [caller, voice, pipeline] = [new PushSource(), new PlayQueue(), new Pipeline()];
  let streamSid;
  const send = (event, fields) => socket.send(JSON.stringify({ event, streamSid, ...fields }));

  async function say(name) {
    const { played, interrupted } = await voice.enqueue(speech, { raw }).finished;
    // Twilio sends a mark back once it has played all that came before. A clear drops what it has not played yet.
    if (!interrupted) return send('mark', { mark: { name } });
    send('clear');
    console.log(`The ${name} was cut off after ${Time.asSeconds(played).toFixed(2)} s`);
  }
  function handleEvent({ type }) {
    if (type === 'speechStart') voice.interrupt();
    if (type === 'speechEnd') return say('reply');
  }
  const handleBuffer = ({ payload }) => send('media', { media: { payload: Buffer.from(payload).toString('base64') } });

  pipeline.spec([
    link(caller)
      .to(new Decoder({ raw: { sampleFormat: 'mulaw', ...line } }))
      .to(new VoiceDetector())
      .to(new DebugSink({ handleEvent })),
    link(voice)
      .to(new LiveAudioMixer({ streamFormat: { sampleFormat: 's16le', ...line }, latency: Time.milliseconds(60) }))
      .to(new RawEncoder({ companding: 'mulaw' }))
      .to(new DebugSink({ handleBuffer })),
  ]);
  pipeline.start({ logger: console });
  pipeline.done.catch((error) => console.error(error.message)).finally(() => socket.close());

  async function receive(text) {
    const { event, start, media, mark } = JSON.parse(text);
    streamSid ??= start?.streamSid;
    if (event === 'start') await say('greeting');
    if (event === 'media') caller.push(Buffer.from(media.payload, 'base64'));
    if (event === 'mark') console.log(`The caller has heard the whole ${mark.name}`);
    if (event === 'stop') socket.close();
  }
  // Whatever goes wrong ends this call, and no other.
  const fail = (error) => caller.fail(error);
  socket.on('message', (text) => receive(text).catch(fail));
  socket.on('error', fail).on('close', () => pipeline.terminate());
}

const server = new WebSocketServer({ host: '127.0.0.1', port: Number(process.argv[2] ?? 8080) });
server.on('connection', answer);
server.on('listening', () => console.log(`Listening on ws://127.0.0.1:${server.address().port}`));
