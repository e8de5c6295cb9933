const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const { join } = require('node:path');
const manifest = require('../../package.json');
const { example, nodeRed, ROOT } = require('../support/node-red');
const { npm } = require('../support/packages');
const { scratch, until } = require('../support/scope');

const SOURCES = {
  // Without scripts, so that it packs this build instead of rebuilding under the running tests.
  'a tarball': (folder) =>
    join(
      folder,
      npm(['pack', '--ignore-scripts', '--pack-destination', folder], ROOT).trim().split('\n').at(-1),
    ),
  'a git URL of the last commit': () => `git+file://${ROOT}`,
};

describe('installing outside the checkout', () => {
  for (const [name, source] of Object.entries(SOURCES)) {
    it(`works from ${name}, with icons, help, examples and the command`, async () => {
      const userDir = join(scratch(), '.node-red');
      fs.mkdirSync(userDir);
      fs.writeFileSync(join(userDir, 'package.json'), '{}');
      npm(['install', source(userDir)], userDir);
      const flows = ['recorder', 'foxglove'].flatMap((file) => example(file));
      const red = await nodeRed({ userDir, installed: true, flows, tap: ['adar-recorder'] });
      const get = async (path, accept = '*/*') =>
        (await fetch(`${red.url}/${path}`, { headers: { accept } })).text();

      const pages = await get('nodes', 'text/html');
      for (const type of Object.keys(manifest['node-red'].nodes)) {
        assert.equal(
          await get(`icons/${manifest.name}/${type}.svg`),
          fs.readFileSync(join(ROOT, `icons/${type}.svg`), 'utf8'),
        );
        assert.ok(
          pages.includes(`data-help-name="${type}"`) && pages.includes(`data-template-name="${type}"`),
          type,
        );
      }
      for (const path of ['adar/live-view.js', `resources/${manifest.name}/live-view.js`])
        assert.match(await get(path), /AdarLiveView/);
      assert.match(await get(`library/examples/flows/${manifest.name}`), /zone-alarm/);
      assert.ok((await until(() => red.sent[0], 20000)).payload.frames > 50);
      assert.deepEqual(red.errors(), []);
      assert.match(
        execFileSync(join(userDir, 'node_modules/.bin/adar'), ['info', '127.0.0.1:5707'], {
          encoding: 'utf8',
        }),
        /ADAR simulator/,
      );
    }).timeout(900000);
  }
});
