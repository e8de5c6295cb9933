const assert = require('node:assert/strict');
const { Sensor } = require('../../..');

describe('a host as people type it', () => {
  const READ = {
    ' 127.0.0.1 ': '127.0.0.1:1000',
    'coap://127.0.0.1/': '127.0.0.1:1000',
    'COAP://Dock-3.test:5700/status/v1': 'dock-3.test:5700',
    '127.000.000.010:05700': '127.0.0.10:5700',
  };
  for (const [host, expected] of Object.entries(READ)) {
    it(`reads "${host}"`, () => {
      const { settings } = new Sensor({ host, port: '1000' });
      assert.equal(`${settings.host}:${settings.port}`, expected);
    });
  }

  for (const host of [
    undefined,
    '',
    '127.0.1',
    '127.0.0.256',
    '0x7f.1',
    'a b',
    'http://a',
    'a:0',
    'a:70000',
    '::1',
    '${HOST}',
    {},
  ]) {
    it(`refuses ${JSON.stringify(host)}`, () =>
      assert.throws(() => new Sensor({ host }), { code: 'INVALID_INPUT', message: /^host / }));
  }
});
