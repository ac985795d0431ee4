/** The actors and all their descendants that have not terminated, parents first. */
export function withDescendants<Node extends { readonly living: Iterable<Node> }>(roots: Iterable<Node>): Node[] {
  const all = [...roots];
  for (const actor of all) for (const child of actor.living) all.push(child);
  return all;
}
