/** The faults of a link. Each generation runs them from a file of its own, so that the two run side by side. */
const assert = require('node:assert/strict');
const { randomBytes } = require('node:crypto');
const { alarmNode, flow, sensorNode } = require('../support/flow');
const { cable, encode, freeUdpPort, udp } = require('../support/network');
const { editFrame, INTRUDER, sensorAt, simulator } = require('../support/rig');
const { sleep, until } = require('../support/scope');

/** The promised limits, with room for a busy test machine. */
const UNKNOWN_WITHIN_MS = 500 + 250;
const RECOVER_WITHIN_MS = 1000 + 250;

const STATUS = { type: 'adar-status', intervalMs: 0 };

async function running(deviceOptions, sensorSettings) {
  const device = await simulator(deviceOptions);
  const link = await cable(device.port);
  const f = await flow({ s: sensorNode(link.port, sensorSettings), a: alarmNode(), health: STATUS });
  await f.reaches('a', 'clear');
  return { device, link, f, health: () => f.out('health').at(-1).payload };
}

/** Ends the observation with this packet, and answers each new registration the same way. */
const refusing = (packet) => (rig) => {
  const { link, device } = rig;
  device.control({ action: 'dropObservers' });
  link.inject(encode({ token: packet.reset ? undefined : link.observer.token, messageId: 1, ...packet }));
  link.toDevice = (datagram, pass, { option, messageId, token }) =>
    option('Observe')
      ? link.inject(encode({ messageId, ...(!packet.reset && { ack: true, token }), ...packet }))
      : pass(datagram);
};

const damaging =
  (change) =>
  ({ link }) =>
    link.onFrames((datagram, pass, packet) => pass(change(datagram, packet)));
const controlling =
  (control) =>
  ({ device }) =>
    device.control(control);

function faultsOf(protocol) {
  return {
    'the cable out': { cause: controlling({ unplugged: true }) },
    'RST in mid-stream': { cause: refusing({ code: '0.00', reset: true }), says: /RST/ },
    'an error code in mid-stream': { cause: refusing({ code: '5.00' }), says: /5\.00/ },
    'truncated datagrams': { cause: damaging((datagram) => datagram.subarray(0, -3)), says: /damaged/ },
    'empty datagrams': { cause: damaging(() => Buffer.alloc(0)) },
    'random datagrams': { cause: damaging((datagram) => randomBytes(datagram.length)) },
    ...(protocol === 'v1' && {
      'a bad CRC': { cause: damaging((datagram) => Buffer.from(datagram).fill(7, 40, 44)), says: /CRC/ },
    }),
    'a frozen timestamp': {
      cause({ link }) {
        let frozen;
        link.onFrames((datagram, pass, packet) =>
          pass(encode({ ...packet, payload: (frozen ??= packet.payload) })),
        );
      },
    },
    'frames from another port and another address': {
      async cause({ link }) {
        const strangers = [await udp(), await udp(undefined, link.port, '127.0.0.2')];
        link.onFrames((datagram) => strangers.forEach((stranger) => stranger.send(datagram, link.observer)));
      },
    },
    'Disabled, with frames': {
      cause: controlling({ state: 'Disabled' }),
      reason: 'not-enabled',
      says: /Disabled/,
    },
    'Disabled, without frames': {
      cause: controlling({ state: 'Disabled' }),
      options: { framesWhenNotEnabled: false },
      reason: 'not-enabled',
      says: /Disabled/,
    },
    Error: {
      cause: controlling({ state: 'Error', errorMask: 512 }),
      reason: 'not-enabled',
      says: /obstructed/,
    },
    Fault: { cause: controlling({ state: 'Fault' }), reason: 'not-enabled', says: /Fault/ },
    'a state from the future': {
      cause: controlling({ state: 42 }),
      reason: 'not-enabled',
      says: /unknown state \(42\)/,
    },
    'an error bit while Enabled': {
      cause: controlling({ errorMask: 1 << 13 }),
      reason: 'device-error',
      says: /may have been missed/,
    },
  };
}

function describeFaults(protocol) {
  describe(`faults on ${protocol}`, () => {
    for (const [name, { cause, options, reason = 'stale', says }] of Object.entries(faultsOf(protocol))) {
      it(`is unknown during ${name}, and recovers`, async () => {
        const rig = await running({ protocol, ...options });
        const { device, link, f } = rig;
        await cause(rig);
        await f.reaches('a', reason, UNKNOWN_WITHIN_MS);
        await sleep(700);
        assert.deepEqual(
          f
            .out('a')
            .slice(2)
            .filter(({ transition }) => transition.state !== 'unknown'),
          [],
        );
        assert.equal(f.out('a', 1).at(-1).payload & 0xff, 0);
        assert.notEqual(rig.health().level, 'OK');
        if (says)
          assert.match(
            `${rig.health().connected} ${rig.health().message}`,
            new RegExp(`^true .*${says.source}`),
          );

        link.toClient = link.toDevice = null;
        device.control({ unplugged: false, state: 'Enabled', errorMask: 0 });
        await f.reaches('a', 'clear', RECOVER_WITHIN_MS);
        await until(() => rig.health().level === 'OK');
        assert.equal(device.state.observers, 1);
      });
    }

    for (const after of ['v0', 'v1']) {
      it(`follows a reboot into ${after}`, async () => {
        const { device, f, health } = await running({ protocol, rebootMs: 2000 });
        device.control({ action: 'reboot', protocol: after, ...INTRUDER });
        await f.reaches('a', 'stale', UNKNOWN_WITHIN_MS);
        await until(() => device.state.condition === 'running');
        await f.reaches('a', 'occupied', RECOVER_WITHIN_MS);
        assert.deepEqual(f.readings('a'), ['starting', 'clear', 'stale', 'occupied']);
        await until(() => health().level === 'OK');
        assert.deepEqual([health().protocol, health().link.reconnects], [after, 1]);
      });
    }

    it('does not wait for a long staleMs once a poll has found a fault', async () => {
      const { device, f } = await running({ protocol, framesWhenNotEnabled: false }, { staleMs: 60000 });
      device.control({ state: 'Fault' });
      await f.reaches('a', 'not-enabled');
      assert.deepEqual(f.readings('a'), ['starting', 'clear', 'not-enabled']);
    });

    it('logs and reports a fault that keeps changing its form once', async () => {
      const { link, f } = await running({ protocol });
      let cut = 0;
      link.onFrames((datagram, pass) => pass(datagram.subarray(0, -1 - (cut++ % 9))));
      await sleep(1500);
      assert.equal(f.logged('WARN').length, 1);
      assert.ok(f.out('health').length < 10);
    });

    it('finds a sensor that was absent at the start', async () => {
      const port = await freeUdpPort();
      const f = await flow({ s: sensorNode(port), a: alarmNode() });
      await until(() => /no answer/.test(f.statuses('a').at(-1)?.text));
      await simulator({ protocol, port });
      await f.reaches('a', 'clear', RECOVER_WITHIN_MS);
      assert.deepEqual(f.readings('a'), ['starting', 'clear']);
    });

    it('takes its slot again after another program has dropped it', async () => {
      const { device, f } = await running({ protocol });
      await sensorAt(device.port).clearObservers();
      await until(() => f.out('a').length === 4, UNKNOWN_WITHIN_MS + RECOVER_WITHIN_MS);
      assert.deepEqual(f.readings('a'), ['starting', 'clear', 'stale', 'clear']);
    });

    for (const reclaimObservers of [false, true]) {
      it(`with both slots taken, ${reclaimObservers ? 'reclaims them once a minute' : 'waits for one'}`, async () => {
        const device = await simulator({ protocol });
        const link = await cable(device.port);
        const others = [1, 2].map(() => sensorAt(device.port).on('frame', () => {}));
        await until(() => device.state.observers === 2);
        // The reclaim is lost on the way, so the refusals go on and a second one would show.
        link.toDevice = (datagram, pass, { method }) => method === 'DELETE' || pass(datagram);
        const f = await flow({ s: sensorNode(link.port, { reclaimObservers }), a: alarmNode() });
        await sleep(1700);
        assert.deepEqual(f.readings('a'), ['starting']);
        assert.deepEqual(f.logged('WARN'), [
          'dock: both observer slots are taken (4.29). Close another viewer, or turn on "Reclaim observers".',
        ]);
        assert.equal(link.writes().length, reclaimObservers ? 1 : 0);
        if (reclaimObservers) link.toDevice = null;
        else await others[0].close();
        await f.reaches('a', 'clear', reclaimObservers ? 3000 : RECOVER_WITHIN_MS);
      });
    }

    it('follows a clock that restarts, by way of unknown', async () => {
      const { link, f } = await running({ protocol });
      // A restart shows as a clock that has lost more than half of its time.
      await sleep(1000);
      let origin;
      const restart = (frame) =>
        frame.writeUInt32LE(frame.readUInt32LE() - (origin ??= frame.readUInt32LE()));
      link.onFrames((datagram, pass, packet) =>
        pass(encode({ ...packet, payload: editFrame(packet.payload, protocol, restart) })),
      );
      await until(() => f.out('a').length === 4, UNKNOWN_WITHIN_MS + RECOVER_WITHIN_MS);
      assert.deepEqual(f.readings('a'), ['starting', 'clear', 'stale', 'clear']);
    });

    it('follows a clock that pauses', async () => {
      const { link, f } = await running({ protocol });
      let pausedUs;
      const pause = (frame) => frame.writeUInt32LE(frame.readUInt32LE() - 1450000);
      link.onFrames((datagram, pass, packet) => {
        const timestampUs = packet.payload.readUInt32LE();
        if (timestampUs - (pausedUs ??= timestampUs) >= 1500000)
          pass(encode({ ...packet, payload: editFrame(packet.payload, protocol, pause) }));
      });
      await sleep(1500);
      await f.reaches('a', 'clear', RECOVER_WITHIN_MS);
      assert.deepEqual(f.readings('a'), ['starting', 'clear', 'stale', 'clear']);
    });
  });
}

module.exports = { describeFaults, RECOVER_WITHIN_MS, running };
