export { AudioFiller, type AudioFillerNotification, type AudioFillerOptions } from './audio-filler.js';
export { JitterBuffer, type JitterBufferNotification, type JitterBufferOptions } from './jitter-buffer.js';
export { type LostPacket, PacketLoss } from './packet-loss.js';
