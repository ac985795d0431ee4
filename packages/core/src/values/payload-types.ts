// Payload types exist for the compiler only. A pad may state one, and a link is checked where both of its ends do.

/** A payload type, as {@link payloadOf} gives it to a pad. */
export interface PayloadType<Payload> {
  /** Exists for the compiler only. The second member keeps pads with different payloads assignable to each other. */
  readonly '~payload'?: readonly [stated: true, Payload] | readonly [stated: boolean, unknown];
}

/**
 * States the type of a pad's payloads, so that the compiler can check its links and what is sent through it.
 *
 * @example
 * readonly output = this.outputPad({ accepts: formatOf('text'), payload: payloadOf<string>() });
 */
export function payloadOf<Payload>(): PayloadType<Payload> {
  return {};
}

/** The payload type that a pad states, or `unknown`. */
export type StatedPayload<Pad> = '~payload' extends keyof Pad
  ? Extract<Pad['~payload'], readonly [true, unknown]> extends readonly [true, infer Payload]
    ? Payload
    : unknown
  : unknown;
