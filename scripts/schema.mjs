// Writes the published JSON Schema of timelines from the table that the checker uses.
import { writeFileSync } from 'node:fs';
import { timelineSchema } from '../dist/elements/index.js';

writeFileSync(new URL('../schema/timeline.schema.json', import.meta.url), JSON.stringify(timelineSchema(), null, 2));
