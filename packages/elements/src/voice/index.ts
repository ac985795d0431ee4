export { SpeechEnd, SpeechStart, type VoiceNotification } from './events.js';
export { VoiceDetector, type VoiceDetectorOptions } from './voice-detector.js';
