import type { Actor } from '../runtime/actor.js';
import type { StreamFormat } from '../values/format.js';
import type { GraphView } from './view.js';

/** Names are users' text. Anything that Mermaid, Markdown or HTML could read as syntax becomes an entity. */
const escaped = (text: string): string =>
  text.replace(/[^\p{L}\p{N}\p{M} .,/()=-]/gu, (character) => `#${character.codePointAt(0)};`);

function describe({ type, ...fields }: StreamFormat): string {
  const simple = Object.entries(fields).filter(([, value]) => value !== undefined && typeof value !== 'object');
  return [type, ...simple.map(([key, value]) => `${key}=${String(value)}`)].join(' ');
}

export function toMermaid({ components, links, planned }: GraphView): string {
  const ids = new Map(components.map((actor, index) => [actor, `n${index}`]));
  const childrenOf = new Map<Actor | undefined, Actor[]>();
  for (const actor of components) {
    const siblings = childrenOf.get(actor.parent) ?? [];
    childrenOf.set(actor.parent, siblings);
    siblings.push(actor);
  }

  const nodes = (parent: Actor | undefined, indent: string): string[] =>
    (childrenOf.get(parent) ?? []).flatMap((actor) => {
      const kind = actor.component.constructor.name;
      const label = actor.name.startsWith(`${kind}#`)
        ? escaped(actor.name)
        : `${escaped(actor.name)}<br>${escaped(kind)}`;
      const node = `${ids.get(actor)}["${label}"]`;
      if (actor.kind !== 'bin') return `${indent}${node}`;
      return [`${indent}subgraph ${node}`, ...nodes(actor, `${indent}  `), `${indent}end`];
    });

  const edges = [...links, ...planned].map(({ from, to, pads: [output, input], stats }) => {
    const format = stats?.streamFormat ? `<br>${escaped(describe(stats.streamFormat))}` : '';
    return `  ${ids.get(from)} -->|"${escaped(output)} → ${escaped(input)}${format}"| ${ids.get(to)}`;
  });
  return ['flowchart LR', ...nodes(components[0]?.parent, '  '), ...edges].join('\n');
}
