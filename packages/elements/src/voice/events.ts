import { defineEvent, type EventType, type Time } from '@drumhead/core';

/** What a {@link VoiceDetector} tells its parent. Starts and ends alternate. */
export interface VoiceNotification {
  readonly type: 'speechStart' | 'speechEnd';
  /** Where in the stream the speech began or ended, which is earlier than where that became certain. */
  readonly time: Time;
}

/** Speech began at `time` in the stream. It follows the buffer that made a {@link VoiceDetector} certain. */
export const SpeechStart: EventType<{ time: Time }> = defineEvent('speechStart');

/** Speech ended at `time` in the stream. It follows the buffer that made a {@link VoiceDetector} certain. */
export const SpeechEnd: EventType<{ time: Time }> = defineEvent('speechEnd');
