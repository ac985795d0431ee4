import { schemaOfText } from '../values/quantity.js';
import { LONGEST_HOURS, TIME } from '../values/time.js';
import { CHAPTER_FIELDS, CLIP_FIELDS, type Field, type Fields, TIMELINE_FIELDS } from './fields.js';

function schemaOfField(field: Field): object {
  if ('fields' in field) return schemaOfObject(field.fields);
  if (!('list' in field)) return field.schema;
  return { type: 'array', items: field.list === 'clips' ? { $ref: '#/$defs/clip' } : schemaOfObject(CHAPTER_FIELDS) };
}

function schemaOfObject(fields: Fields): object {
  const entries = Object.entries(fields);
  const required = entries.filter(([, field]) => field.required).map(([key]) => key);
  return {
    type: 'object',
    properties: Object.fromEntries(
      entries.map(([key, field]) => [key, { description: field.description, ...schemaOfField(field) }]),
    ),
    ...(required.length > 0 && { required }),
    additionalProperties: false,
  };
}

/** The JSON Schema of a timeline file. Drumhead also checks what it cannot say, such as that `to` follows `from`. */
export function timelineSchema(): object {
  return {
    $schema: 'https://json-schema.org/draft/2020-12/schema',
    title: 'Drumhead timeline',
    ...schemaOfObject(TIMELINE_FIELDS),
    required: ['version', 'clips'],
    $defs: {
      time: {
        description: 'A number of seconds, or text such as 250ms, 1m30s or 1:02.5.',
        anyOf: [{ type: 'number', minimum: 0, maximum: 3600 * LONGEST_HOURS }, schemaOfText(TIME)],
      },
      clip: {
        ...schemaOfObject(CLIP_FIELDS),
        oneOf: [{ required: ['file'] }, { required: ['clips'] }],
        dependentRequired: { raw: ['file'], keepGaps: ['file'], track: ['file'] },
      },
    },
  };
}
