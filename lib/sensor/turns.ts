/** Each costs up to a millisecond or two, while the code is cold. */
const PER_TURN = 4;

const waiting: (() => void)[] = [];
let admitted = 0;

function nextTurn(): void {
  admitted = 0;
  for (const task of waiting.splice(0, PER_TURN)) inTurn(task);
}

/**
 * Starts a link's requests, a few in each turn of the event loop. When hundreds of sensors connect at once, the
 * frames of those that are up must still be read in time, or they go stale and ask again, and it never ends.
 */
export function inTurn(task: () => void): void {
  if (admitted === PER_TURN) return void waiting.push(task);
  if (admitted++ === 0) setImmediate(nextTurn);
  task();
}
