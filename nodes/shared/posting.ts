import type { NodeAPI } from 'node-red';
import { board } from '../../lib/signals/board';
import type { Signal } from '../../lib/signals/signal';
import { followDeploys } from './deploys';

/** Keeps a topic from being clear. Returns the function that ends that. */
function hold(topic: string): () => void {
  return board.add(topic, {
    reading: 'stopped',
    valid: false,
    readingAt: () => 'stopped',
    nearest: () => null,
    range: () => null,
  });
}

/**
 * Puts a node's signal on the board, and returns the function that takes it off. Nodes that share a topic start
 * and close one by one, and none may speak for the topic alone meanwhile.
 */
export function postSignal(RED: NodeAPI, topic: string, signal: Signal): () => void {
  process.nextTick(hold(topic));
  const remove = board.add(topic, signal);
  return () => {
    if (board.countOf(topic) > 1) {
      const release = hold(topic);
      const unfollow = followDeploys(RED, { settled: () => (unfollow(), release()) });
    }
    remove();
  };
}
