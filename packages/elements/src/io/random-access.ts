import type { InputPad, RemoteStream } from '@drumhead/core';

/** Bytes that can be read in any order, such as those of a regular file. A pipe or a stream has no such access. */
export interface RandomAccess {
  readonly size: number;
  /**
   * Exactly `length` bytes from `position`, or fewer at the end. They are the caller's to keep, and may be put in
   * `spare`. Reads may overlap.
   */
  readAt(position: number, length: number, spare?: Uint8Array): Promise<Uint8Array>;
}

/** A source's file, while the element that it is linked to may read it directly. It must be released. */
export interface SharedFile extends RandomAccess {
  /** Whether the source's stream ended because it had sent the whole file, and not because it was stopped. */
  hasSentAll(): boolean;
  /** Makes the source send no more bytes, and keep its stream open until `release`. */
  takeOver(): void;
  release(): Promise<void>;
}

/** Kept beside the formats and not in them, as a format must be plain data that can cross to another thread. */
const offers = new WeakMap<RemoteStream, { readonly sender: string; share(): SharedFile | undefined }>();

/** Lets the element that gets `format` from the source at the path `sender` read the source's file directly. */
export function offerFile(format: RemoteStream, sender: string, share: () => SharedFile | undefined): void {
  offers.set(format, { sender, share });
}

/** Only a direct link counts. An element in between may change the bytes, or need to see all of them. */
export function acceptFile(pad: InputPad, format: RemoteStream): SharedFile | undefined {
  const offer = offers.get(format);
  return offer && offer.sender === pad.sender ? offer.share() : undefined;
}
