const assert = require('node:assert/strict');
const { disruptionOf, readCommand } = require('../../../dist/lib/config/command');
const { readPayload } = require('../../../dist/lib/input/json');
const { check, fc } = require('../../support/properties');

const read = (payload) => readCommand(readPayload(payload));

describe('a config message', () => {
  it('takes what people type', () => {
    const json =
      '\uFEFF{"transmissionCode":"4","state":" disabled","network":{"dhcp":"FALSE","syncEnabled":"true","ip":"127.000.000.010"}}';
    const change = {
      transmissionCode: 4,
      state: 'Disabled',
      network: { dhcp: false, syncEnabled: true, ip: '127.0.0.10' },
    };
    for (const payload of [json, Buffer.from(json), Buffer.from(json, 'utf16le')])
      assert.deepEqual(read(payload), { action: 'set', change });
  });

  const REFUSED = [
    [{ transmisionCode: 2 }, /unknown key "transmisionCode"\. Did you mean "transmissionCode"\?/],
    [{ network: { gatway: '1.1.1.1' } }, /network has an unknown key "gatway"\. Did you mean "gateway"\?/],
    [{ transmissionCode: 3 }, /transmissionCode must be one of 1, 2, 4, 8, not 3/],
    [{ transmissionCode: null }, /transmissionCode/],
    [{ state: 'Error' }, /state must be one of Enabled, Disabled/],
    [{ network: { ip: '1.2.3' } }, /network\.ip must be an IPv4 address/],
    [{ network: { netmask: '255.0.255.0' } }, /network\.netmask must be a netmask without holes/],
    [{ network: { deviceTag: 'ü'.repeat(64) } }, /network\.deviceTag has 128 bytes/],
    [{ network: { deviceTag: 'a\0b' } }, /NUL/],
    [{ network: { dhcp: 'maybe' } }, /network\.dhcp must be true or false/],
    [{ action: 'reboot', state: 'Enabled' }, /state does not go with the action reboot/],
    [{ action: 'request', method: 'GET' }, /needs a path/],
    [{ action: 'request', method: 'GET', path: 'status/../login/v1' }, /plain path/],
    [{ action: 'request', method: 'PUT', path: 'state/v1', data: '4' }, /data must be hex/],
    ['{"__proto__":{"state":"Disabled"}}', /unknown key "__proto__"/],
    ['{"password": hunter2}', /^the payload is not valid JSON at line 1, column 14: invalid symbol$/],
    [Buffer.from('{"network":{"deviceTag":"Tür"}}', 'latin1'), /neither UTF-8 nor UTF-16/],
    [{}, /no setting and no action/],
    [1797750720000, /must be an object/],
  ];
  for (const [payload, message] of REFUSED) {
    it(`refuses with ${message}`, () =>
      assert.throws(() => read(payload), { code: 'INVALID_INPUT', message }));
  }

  it('refuses a direct login and a firmware upload', () => {
    assert.throws(() => read({ action: 'request', method: 'PUT', path: '/login/v1', data: '00' }), {
      code: 'NOT_ALLOWED',
    });
    assert.throws(() => read({ action: 'request', method: 'PUT', path: 'firmware/v1' }), {
      code: 'UNSUPPORTED',
    });
  });

  it('knows what is disruptive', () => {
    const get = (path) => ({ action: 'request', method: 'get', path });
    const harmless = [{ action: 'read' }, { transmissionCode: 2 }, get('status/v1')];
    const disruptive = [
      { state: 'Enabled' },
      { network: {} },
      { action: 'logout' },
      get('//PointCloud/v1?x'),
      get('login'),
      { ...get('observers/v1'), method: 'DELETE' },
    ];
    assert.deepEqual(
      harmless.filter((payload) => disruptionOf(read(payload))),
      [],
    );
    assert.deepEqual(
      disruptive.filter((payload) => !disruptionOf(read(payload))),
      [],
    );
  });

  it('is a command or a typed error, whatever it holds [property]', () => {
    const keys = fc.constantFrom(
      'action',
      'state',
      'transmissionCode',
      'network',
      'ip',
      'dhcp',
      'deviceTag',
      'path',
      'method',
      'data',
      'toString',
    );
    const values = fc.oneof(
      fc.jsonValue({ maxDepth: 2 }),
      fc.constantFrom('request', 'GET', 'Enabled'),
      fc.dictionary(keys, fc.jsonValue({ maxDepth: 1 })),
    );
    return check(
      fc.property(fc.oneof(fc.anything(), fc.dictionary(keys, values, { maxKeys: 3 })), (payload) => {
        try {
          assert.equal(typeof read(payload).action, 'string');
        } catch (error) {
          assert.equal(error.code, 'INVALID_INPUT');
        }
      }),
    );
  });
});
