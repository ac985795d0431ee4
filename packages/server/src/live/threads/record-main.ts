// The program of a thread that runs records.

import { parentPort } from 'node:worker_threads';
import { hostRecords } from './host.js';

if (parentPort) hostRecords(parentPort);
