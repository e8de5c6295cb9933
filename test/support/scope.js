const { mkdtempSync, rmSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { holdUp, planned } = require('./stalls');

const deferred = [];

/** Runs after the test, last first. */
function defer(step) {
  deferred.push(step);
}

async function cleanUp() {
  while (deferred.length > 0) await deferred.pop()();
}

function scratch() {
  const directory = mkdtempSync(join(tmpdir(), 'adar-test-'));
  defer(() => rmSync(directory, { recursive: true, force: true }));
  return directory;
}

/** Waits until `check` gives something truthy, and returns that. */
async function until(check, withinMs = 5000) {
  const deadline = performance.now() + withinMs;
  for (;;) {
    const result = await check();
    if (result) return result;
    if (performance.now() > deadline) throw new Error(`Not within ${withinMs} ms: ${check}`);
    await sleep(10);
  }
}

function blockEventLoop(ms) {
  planned(() => holdUp(ms));
}

/** The same "random" numbers in each run. */
function seeded(seed) {
  let state = seed;
  return () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

/** Replaces a property until the test ends. */
function replace(object, key, value) {
  const original = object[key];
  object[key] = value;
  defer(() => (object[key] = original));
  return original;
}

module.exports = { blockEventLoop, cleanUp, defer, replace, scratch, seeded, sleep, until };
