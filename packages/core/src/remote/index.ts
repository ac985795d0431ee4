export { Host } from './host.js';
export type { Creation, FromHost, ToHost } from './protocol.js';
export { createProxy } from './proxy.js';
export type { Placement, Transport, TransportClient } from './transport.js';
