/** The part of libav.js that is used. */
export interface Libav {
  av_log_set_level(level: number): void;
  ff_init_encoder(name: string, settings: object): [codec: number, context: number, frame: number, packet: number];
  ff_encode_multi(context: number, frame: number, packet: number, frames: object[]): { data: Uint8Array }[];
  ff_free_encoder(context: number, frame: number, packet: number): void;
}

const QUIET = -8;
let loading: Promise<Libav> | undefined;

async function load(): Promise<Libav> {
  // Its entry point would leave a global variable behind, so the build that it would choose is named here.
  const build = '@libav.js/variant-default/dist/libav-4.10.6.1.1-default.simd.js';
  const libav: Libav = await (await import(build)).default();
  libav.av_log_set_level(QUIET);
  return libav;
}

/** One instance of libav.js, which all codecs on this thread share. */
export function loadLibav(): Promise<Libav> {
  loading ??= load();
  return loading;
}
