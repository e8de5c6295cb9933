const assert = require('node:assert/strict');
const { PathCrc } = require('../../../dist/lib/protocol/crc');
const { decodePoints } = require('../../../dist/lib/protocol/frame');
const { decodeSessionToken, encodePassword } = require('../../../dist/lib/protocol/login');
const { decodeNetwork, patchNetwork } = require('../../../dist/lib/protocol/network');
const reports = require('../../../dist/lib/protocol/reports');
const { decodeStatus } = require('../../../dist/lib/protocol/status');
const vectors = require('../../fixtures/vectors.json');
const { bytes, check, fc, mutationsOf } = require('../../support/properties');

const DECODERS = {
  status: [decodeStatus, vectors.status[4].hex],
  frame: [decodePoints, vectors.pointcloud[3].hex],
  'device info': [reports.decodeDeviceInfo, vectors.deviceInfo[1].hex],
  errors: [reports.decodeErrors, vectors.errors[1].hex],
  statistics: [reports.decodeStatistics, vectors.statistics[0].hex],
  network: [decodeNetwork, vectors.network[1].hex],
  'transmission code': [reports.decodeTransmissionCode, '02'],
  hash: [reports.decodeHash, 'efbeadde'],
  'session token': [decodeSessionToken, '03000000616263'],
  challenge: [(challenge) => encodePassword('secret', challenge), 'efcdab8967452301'],
};

describe('decoders [property]', () => {
  for (const [name, [decode, hex]] of Object.entries(DECODERS)) {
    it(`${name}: any bytes give plain JSON of a bounded size, or CORRUPT`, () =>
      check(
        fc.property(fc.oneof(bytes(300), mutationsOf(Buffer.from(hex, 'hex'))), (input) => {
          let json;
          try {
            json = JSON.stringify(decode(input));
          } catch (error) {
            return assert.equal(error.code, 'CORRUPT');
          }
          assert.ok(json.length < 3000 + 20 * input.length);
          assert.doesNotMatch(json, /:null/);
        }),
      ));
  }

  it('the CRC catches every flipped bit', () =>
    check(
      fc.property(bytes(200, 1), fc.nat(), (data, position) => {
        const crc = new PathCrc('pointcloud/v1');
        const wire = crc.append(data);
        assert.deepEqual(crc.strip(wire), data);
        wire[(position >> 3) % wire.length] ^= 1 << (position & 7);
        assert.throws(() => crc.strip(wire), { code: 'CORRUPT' });
      }),
    ));

  it('a network change keeps every byte and flag that it does not name', () =>
    check(
      fc.property(bytes(212, 212), fc.boolean(), fc.ipV4(), (current, syncSource, gateway) => {
        const expected = Buffer.from(current);
        expected[0] = (current[0] & 0b11111011) + (syncSource ? 4 : 0);
        expected.set(gateway.split('.').map(Number), 12);
        assert.deepEqual(patchNetwork(current, { syncSource, gateway }), expected);
      }),
    ));
});
