import { joinBytes } from '../../dsp/bytes.js';
import { latin1, unsigned, viewOf } from '../byte-reader.js';
import type { FoundMetadata } from './found-metadata.js';
import { FRONT_COVER, type Picture } from './metadata.js';
import { decodeText, utf8 } from './text.js';

const SIGNATURES = {
  'image/jpeg': /^\xff\xd8\xff/,
  'image/png': /^\x89PNG/,
  'image/gif': /^GIF8/,
  'image/bmp': /^BM/,
  'image/webp': /^RIFF.{4}WEBP/s,
};

/** The media type of an image file, by its first bytes. */
export function imageTypeOf(bytes: Uint8Array): string | undefined {
  const start = latin1(bytes, 0, 12);
  return Object.entries(SIGNATURES).find(([, signature]) => signature.test(start))?.[0];
}

/** In place of a media type, this says that a picture is only the address of one. */
const LINK = '-->';

/** Keeps a picture. Its media type goes by its bytes where they tell, as files often state none, or a wrong one. */
export function keepPicture(found: FoundMetadata, picture: Partial<Picture> & Pick<Picture, 'bytes'>): void {
  const { bytes, mimeType: stated = '', type = FRONT_COVER, description = '' } = picture;
  const mimeType = imageTypeOf(bytes) ?? (/^[ -~]+$/.test(stated) ? stated : 'application/octet-stream');
  if (stated === LINK) found.drop('a link to cover art');
  else if (bytes.length === 0) found.drop('cover art that cannot be read');
  else found.addPicture({ mimeType, bytes, type: type <= 255 ? type : 0, description });
}

/** Width, height, depth and number of colours, which may be left at zero. */
const DIMENSION_BYTES = 16;

/** Reads FLAC's PICTURE block, which Vorbis comments hold too. */
export function readPictureBlock(block: Uint8Array, found: FoundMetadata): void {
  let at = 0;
  const number = () => {
    at += 4;
    return at <= block.length ? viewOf(block).getUint32(at - 4) : 0;
  };
  const field = () => {
    const length = number();
    at += length;
    return block.subarray(at - length, at);
  };
  const [type, mimeType, description] = [number(), decodeText(field()), decodeText(field())];
  at += DIMENSION_BYTES;
  const bytes = field();
  keepPicture(found, { type, mimeType, description, bytes: at <= block.length ? bytes : new Uint8Array(0) });
}

/** The content of FLAC's PICTURE block. */
export function writePictureBlock({ type = FRONT_COVER, mimeType, description = '', bytes }: Picture): Uint8Array {
  const field = (content: Uint8Array) => [unsigned(content.length, 4, 'be'), content];
  return joinBytes([
    unsigned(type, 4, 'be'),
    ...field(utf8(mimeType)),
    ...field(utf8(description)),
    new Uint8Array(DIMENSION_BYTES),
    ...field(bytes),
  ]);
}
