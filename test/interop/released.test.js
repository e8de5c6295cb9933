const assert = require('node:assert/strict');
const { readdirSync } = require('node:fs');
const { join } = require('node:path');
const manifest = require('../../package.json');
const { example, nodeRed, ROOT } = require('../support/node-red');
const { until } = require('../support/scope');

const FOLDER = 'test/fixtures/released';

describe('flows that were saved with the first release', () => {
  it('start without a complaint, and each alarm and region knows its zone', async () => {
    const saved = readdirSync(join(ROOT, FOLDER)).flatMap((file) =>
      example(file.replace('.json', ''), {}, FOLDER),
    );
    // Other packages' nodes would need their peers.
    const flows = saved.filter(({ type }) => /^(adar-|tab$)/.test(type));
    const red = await nodeRed({ flows, tap: Object.keys(manifest['node-red'].nodes) });
    const signals = flows.filter(({ type }) => /^adar-(zone-alarm|region)$/.test(type));
    const knows = ({ id }) => red.sent.some((msg) => msg.id === id && msg.transition?.reason === null);
    await until(() => signals.every(knows), 30000);
    assert.ok(signals.length > 10);
    assert.deepEqual(red.errors(), []);
  });
});
