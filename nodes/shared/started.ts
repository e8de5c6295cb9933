import type { NodeAPI } from 'node-red';

const waiting = new Set<() => void>();

function release(): void {
  const starts = [...waiting];
  waiting.clear();
  for (const start of starts) start();
}

/**
 * Runs `start` when this deploy's nodes all exist, so that a first message is not lost. Returns the function
 * that cancels it. One listener serves all nodes, because a listener for each would trip Node's leak warning.
 */
export function whenFlowsStart(RED: NodeAPI, start: () => void): () => void {
  if (waiting.size === 0) RED.events.once('flows:started', release);
  waiting.add(start);
  return () => {
    if (waiting.delete(start) && waiting.size === 0) RED.events.off('flows:started', release);
  };
}
