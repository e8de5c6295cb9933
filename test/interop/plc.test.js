const assert = require('node:assert/strict');
const { once } = require('node:events');
const { launch } = require('../support/cli');
const { freeTcpPort } = require('../support/network');
const { example, nodeRed } = require('../support/node-red');
const { plcPackages } = require('../support/packages');
const { INTRUDER, NOBODY } = require('../support/rig');
const { defer, sleep, until } = require('../support/scope');

/** Each starts with zeroed memory, as a PLC does, and reads back `{ signals, word }`. */
const PLCS = {
  'plc-modbus': {
    address: (port) => ({ 'modbus-client': { tcpPort: port } }),
    async start(port, folderOf) {
      const [coils, registers, written] = [[], [], []];
      const memory = {
        getCoil: (at) => coils[at] ?? false,
        setCoil: (at, value) => void written.push((coils[at] = value)),
        getHoldingRegister: (at) => registers[at] ?? 0,
        setRegister: (at, value) => void (registers[at] = value),
      };
      const server = new (require(folderOf('modbus-serial')).ServerTCP)(memory, {
        host: '127.0.0.1',
        port,
        unitID: 1,
      });
      await once(
        server.on('socketError', () => {}),
        'initialized',
      );
      const poll = async (table, count) => {
        const { stdout } = await launch('mbpoll', [
          '-1',
          '-0',
          '-r',
          '0',
          '-t',
          table,
          '-c',
          count,
          '-p',
          String(port),
          '127.0.0.1',
        ]).done;
        return [...stdout.matchAll(/^\[\d+\]:\s+(\d+)/gm)].map((match) => Number(match[1]));
      };
      return {
        read: async () => ({ signals: (await poll('0', '3')).join(''), word: (await poll('4', '1'))[0] }),
        everClear: () => written.includes(true),
        stop: () => new Promise((resolve) => server.close(resolve)),
      };
    },
  },
  'plc-s7': {
    address: (port) => ({ 's7 endpoint': { port } }),
    async start(port, folderOf) {
      const { child, output, done } = launch(process.execPath, [
        require.resolve('./s7-server'),
        folderOf('node-snap7'),
        port,
      ]);
      const blocks = () =>
        output.stdout
          .split('\n')
          .slice(0, -1)
          .map((hex) => Buffer.from(hex, 'hex'));
      await until(() => blocks().length > 0);
      return {
        read: async () => ({
          signals: [0, 1, 2].map((bit) => (blocks().at(-1)[0] >> bit) & 1).join(''),
          word: blocks().at(-1).readUInt16BE(2),
        }),
        everClear: () => blocks().some((block) => block[0] !== 0),
        stop: () => (child.kill('SIGKILL'), done),
      };
    },
  },
};

describe('the PLC examples', () => {
  let installed;
  before(() => void (installed = plcPackages())).timeout(900000);

  for (const [name, { address, start }] of Object.entries(PLCS)) {
    it(`${name}: an intrusion, a pulled cable, a restarted PLC and a killed Node-RED`, async () => {
      const port = await freeTcpPort();
      const red = await nodeRed({ flows: example(name, address(port)), modules: installed.modules });
      let plc = await start(port, installed.folderOf);
      defer(() => plc.stop());
      const control = (payload) => red.child.send({ to: `${name}-simulator`, msg: { payload } });
      const reads = (signals, bits) =>
        until(
          async () =>
            ((now) => now.signals === signals && (now.word & 0xff) === bits && now)(await plc.read()),
          20000,
        );
      const restart = async (meanwhile) => {
        await plc.stop();
        await sleep(1200);
        control(meanwhile);
        await sleep(1200);
        plc = await start(port, installed.folderOf);
      };

      control({ scene: 'empty' });
      await reads('111', 0b1111);
      control({ objects: [{ z: 1.5 }] });
      await reads('100', 0b1001);
      control(NOBODY);
      await reads('111', 0b1111);
      await red.inject(`${name}-unplug`);
      await reads('000', 0);
      await red.inject(`${name}-plug`);
      await reads('111', 0b1111);

      await restart(NOBODY);
      await reads('111', 0b1111);
      // No "clear" from before the intrusion may wait in a queue and reach the PLC afterwards.
      await restart(INTRUDER);
      const { word } = await reads('000', 0b1000);
      await until(async () => (await plc.read()).word !== word);
      assert.equal(plc.everClear(), false);

      await red.stop('SIGKILL');
      await sleep(100);
      const last = await plc.read();
      await sleep(1500);
      assert.deepEqual(await plc.read(), last);
    });
  }
});
