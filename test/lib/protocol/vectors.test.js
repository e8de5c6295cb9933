const assert = require('node:assert/strict');
const { PathCrc } = require('../../../dist/lib/protocol/crc');
const { decodeHeader, decodePoints, encodeFrame } = require('../../../dist/lib/protocol/frame');
const { encodePassword } = require('../../../dist/lib/protocol/login');
const { decodeNetwork, patchNetwork } = require('../../../dist/lib/protocol/network');
const reports = require('../../../dist/lib/protocol/reports');
const {
  decodeStatus,
  decodeWireStatus,
  describeStatus,
  encodeStatus,
} = require('../../../dist/lib/protocol/status');
const vectors = require('../../fixtures/vectors.json');

const bytes = (hex) => Buffer.from(hex, 'hex');

function asVendor({ zonePreset, stateCode, state, transmissionCode, zones, errorMask }) {
  return {
    zonePreset,
    stateCode,
    state,
    transmissionIndex: Math.log2(transmissionCode),
    ...zones,
    errorMask,
  };
}

function pointsOf(frame) {
  const { count, ...columns } = decodePoints(frame);
  return Array.from({ length: count }, (_, i) =>
    Object.fromEntries(Object.entries(columns).map(([key, column]) => [key, column[i]])),
  );
}

describe("the vendor client's vectors", () => {
  const each = (kind, test) => vectors[kind].forEach((vector, i) => it(`${kind} ${i}`, () => test(vector)));

  each('status', ({ hex, expect }) => {
    assert.deepEqual(asVendor(decodeStatus(bytes(hex))), expect);
    assert.equal(encodeStatus(decodeWireStatus(bytes(hex))).toString('hex'), hex);
  });

  each('pointcloud', ({ hex, expect }) => {
    const { timestampUs, status } = decodeHeader(bytes(hex));
    assert.deepEqual(
      { timestampUs, status: asVendor(describeStatus(status)), points: pointsOf(bytes(hex)) },
      expect,
    );
    assert.deepEqual(pointsOf(encodeFrame(timestampUs, status, expect.points)), expect.points);
  });

  for (const [kind, name] of [
    ['deviceInfo', 'DeviceInfo'],
    ['errors', 'Errors'],
    ['statistics', 'Statistics'],
  ]) {
    each(kind, ({ hex, expect }) => {
      assert.deepEqual(reports[`decode${name}`](bytes(hex)), expect);
      assert.equal(reports[`encode${name}`](expect).toString('hex'), hex);
    });
  }

  each('network', ({ hex, expect }) => {
    assert.deepEqual(decodeNetwork(bytes(hex)), { ...expect, syncFilter: false });
    assert.equal(patchNetwork(Buffer.alloc(212), expect).toString('hex'), hex);
  });

  each('crc', ({ path, data, wire }) => {
    assert.equal(new PathCrc(`/${path}/?t=abc`).append(bytes(data)).toString('hex'), wire);
    assert.equal(new PathCrc(path).strip(bytes(wire)).toString('hex'), data);
    assert.throws(() => new PathCrc('other/v1').strip(bytes(wire)), { code: 'CORRUPT' });
  });

  each('password', ({ password, challenge, encoded }) =>
    assert.equal(encodePassword(password, bytes(challenge)).toString('hex'), encoded),
  );

  each('refused', ({ kind, hex }) => {
    const decode = {
      status: decodeStatus,
      pointcloud: decodeHeader,
      network: decodeNetwork,
      errors: reports.decodeErrors,
    }[kind];
    assert.throws(() => decode(bytes(hex)), { code: 'CORRUPT' });
  });

  it('has a test for each kind of vector', () => {
    assert.deepEqual(Object.keys(vectors).sort(), [
      'about',
      'crc',
      'deviceInfo',
      'errors',
      'network',
      'password',
      'pointcloud',
      'refused',
      'statistics',
      'status',
    ]);
  });

  it('words known and reserved error bits, and a state from the future', () => {
    const { state, errors } = decodeStatus(bytes('0063000000020080'));
    assert.equal(state, 'Unknown');
    assert.deepEqual(errors, [
      { bit: 9, text: 'sensor obstructed' },
      { bit: 31, text: 'unknown error (bit 31)' },
    ]);
  });
});
