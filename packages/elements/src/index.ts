export {
  frameBytes,
  framesToTime,
  type PartialRawAudio,
  type RawAudio,
  rawAudio,
  timeToFrames,
} from './audio/raw-audio.js';
export { Decoder, type DecoderNotification, type DecoderOptions } from './codecs/decoder.js';
export type { AudioInfo, WavChunk } from './codecs/decoding.js';
export { FlacEncoder, type FlacEncoderOptions } from './codecs/flac/flac-encoder.js';
export type { HeaderlessFormat } from './codecs/headerless.js';
export { Mp3Encoder, type Mp3EncoderOptions } from './codecs/mp3/mp3-encoder.js';
export { OggOpusEncoder, type OggOpusEncoderOptions } from './codecs/ogg/ogg-opus-encoder.js';
export { OggVorbisEncoder, type OggVorbisEncoderOptions } from './codecs/ogg/vorbis-encoder.js';
export * from './codecs/opus/opus-decoder.js';
export * from './codecs/opus/opus-encoder.js';
export { type OpusPackets, opusPackets } from './codecs/opus/opus-packets.js';
export type { OpusOptions } from './codecs/opus/packet-encoder.js';
export { type FileInfo, type ProbeOptions, probe } from './codecs/probe.js';
export { RawEncoder, type RawEncoderOptions } from './codecs/raw-encoder.js';
export type { Chapter, MetadataOptions, Picture, TagLists, Tags, TagValues } from './codecs/tags/metadata.js';
export type { BroadcastInfo, Cue } from './codecs/wav/metadata.js';
export * from './codecs/wav/wav-encoder.js';
export * from './convert/audio-converter.js';
export * from './convert/raw-audio-parser.js';
export { listDevices } from './devices/device-process.js';
export type { AudioDevice } from './devices/messages.js';
export * from './devices/port-audio-sink.js';
export * from './devices/port-audio-source.js';
export { toBytes, toFloat32, toInt16 } from './dsp/bytes.js';
export type { BiquadType } from './dsp/effects/biquad.js';
export type { FadeCurve } from './dsp/effects/curves.js';
export type { Measurement } from './dsp/effects/levels.js';
export type { Companding } from './dsp/g711.js';
export type { Clipping } from './dsp/mix/bus.js';
export type { Combine, CombineBlocks } from './dsp/mix/combine.js';
export type { SampleFormat } from './dsp/sample-format.js';
export type { SpeechStretchOptions, WsolaOptions } from './dsp/stretch/methods.js';
export type { Pace, WsolaPreset } from './dsp/stretch/settings.js';
export * from './effects/biquad.js';
export * from './effects/concat.js';
export * from './effects/ducker.js';
export * from './effects/fade.js';
export { Gain, type GainOptions } from './effects/gain.js';
export * from './effects/generators.js';
export * from './effects/limiter.js';
export * from './effects/meter.js';
export * from './effects/pan.js';
export * from './effects/trim.js';
export { DeviceError, FileError, MediaError, TimelineError, type TimelineProblem } from './errors.js';
export * from './io/file-sink.js';
export * from './io/file-source.js';
export { LiveAudioMixer } from './live/live-audio-mixer.js';
export type { LiveAudioMixerOptions, LiveInputOptions, LiveMixerNotification, LiveTrack } from './live/options.js';
export * from './live/player.js';
export type { PlayerNotification, PlayerState } from './live/player-controls.js';
export * from './live/realtimer.js';
export * from './live/reblocker.js';
export * from './mix/audio-deinterleaver.js';
export { AudioInterleaver, type AudioInterleaverOptions } from './mix/audio-interleaver.js';
export * from './mix/audio-mixer.js';
export * from './mix/mixer-bin.js';
export type { AudioMixerOptions, MixerInputOptions } from './mix/options.js';
export * from './packets/index.js';
export * from './queue/index.js';
export type { FileFormat, RenderOptions, RenderProgress } from './render/options.js';
export { render } from './render/render.js';
export { SpeechStretch } from './stretch/speech-stretch.js';
export { Wsola } from './stretch/wsola.js';
export { loadTimeline } from './timeline/read-timeline.js';
export { timelineSchema } from './timeline/schema.js';
export { Sequencer, type SequencerOptions } from './timeline/sequencer.js';
export type * from './timeline/timeline.js';
export type { Normalization } from './values/level.js';
export { parseValue, type ValueKinds } from './values/parse-value.js';
export { parseTime } from './values/time.js';
export * from './voice/index.js';
