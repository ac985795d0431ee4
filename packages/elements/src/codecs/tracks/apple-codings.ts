// QuickTime, MP4 and CAF name their codecs by the same four characters.

import { MS_PREDICTORS } from '../../dsp/adpcm.js';
import { quoted } from '../../errors.js';
import { mpegCoding } from '../mp3/mpeg-coding.js';
import { g711Coding, gsmCoding } from '../sample-data.js';
import { adpcmCoding } from '../wav/format-chunk.js';
import { blockCoding, type Shape } from './packet-codecs.js';
import { type Coding, unreadable } from './track.js';

const MPEG_LAYERS: Record<string, number> = { '.mp1': 1, '.mp2': 2, '.mp3': 3, 'ms\0P': 2, 'ms\0U': 3 };

const NAMES: Record<string, string> = {
  'ac-3': 'AC-3',
  sac3: 'AC-3',
  'ec-3': 'E-AC-3',
  'ac-4': 'AC-4',
  dtsc: 'DTS',
  dtse: 'DTS',
  dtsh: 'DTS',
  dtsl: 'DTS',
  mlpa: 'TrueHD',
  samr: 'AMR',
  sawb: 'AMR-WB',
  ima4: 'QuickTime IMA ADPCM',
  ilbc: 'iLBC',
  MAC3: 'MACE',
  MAC6: 'MACE',
  QDMC: 'QDesign',
  QDM2: 'QDesign',
  Qclp: 'QCELP',
  sqcp: 'QCELP',
  spex: 'Speex',
  nmos: 'Nellymoser',
  WMA2: 'WMA',
  apac: 'Apple spatial',
  mha1: 'MPEG-H',
  mhm1: 'MPEG-H',
  enca: 'encrypted',
  drms: 'encrypted',
  aavd: 'encrypted',
};

/** The codecs that need no header of their own, and those that we cannot read. Only ADPCM needs `blockBytes`. */
export function appleCoding(type: string, shape: Shape, blockBytes = 0): Coding {
  if ((type === 'agsm' || type === 'ms\x001') && shape.channels === 1)
    return blockCoding(gsmCoding(type === 'agsm' ? 'plain' : 'microsoft', shape.sampleRate));
  if (type === 'ms\0\x02' || type === 'ms\0\x11') {
    const predictors = type === 'ms\0\x02' ? MS_PREDICTORS : undefined;
    const blocks = adpcmCoding({ ...shape, sampleFormat: 's16le' }, blockBytes, predictors);
    return blocks.framesIn(blockBytes) > 0 ? blockCoding(blocks) : unreadable('ADPCM');
  }
  if (type === 'ulaw' || type === 'alaw') return blockCoding(g711Coding(type === 'ulaw' ? 'mulaw' : 'alaw', shape));
  if (MPEG_LAYERS[type]) return mpegCoding(MPEG_LAYERS[type]);
  return unreadable(NAMES[type] ?? quoted(type));
}
