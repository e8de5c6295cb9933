const dgram = require('node:dgram');

module.exports = (RED) => {
  const arrivals = [];
  let messages = 0;

  /** The floor: a bare socket that reads the zone byte, and sends a message when it changes. */
  RED.nodes.registerType('bench-floor', function (config) {
    RED.nodes.createNode(this, config);
    const socket = dgram.createSocket('udp4');
    // Counted from the end, so that it need not read the CoAP header.
    const frameBytes = 16 + config.points * 10 + 4;
    let last;
    socket.on('message', (datagram) => {
      const frame = datagram.length - frameBytes;
      const zones = datagram[frame + 11];
      if (frame < 0 || zones === last) return;
      last = zones;
      this.send({
        payload: (zones & 1) === 1,
        transition: { timestampUs: Number(datagram.readBigUInt64LE(frame)) },
      });
    });
    socket.send(
      Buffer.concat([Buffer.from('41010001aa605a', 'hex'), Buffer.from('pointcloud\x02v1')]),
      config.port,
      '127.0.0.1',
    );
    this.on('close', () => socket.close());
  });

  RED.nodes.registerType('bench-sink', function (config) {
    RED.nodes.createNode(this, config);
    this.on('input', ({ transition }) => {
      messages++;
      if (config.timed)
        arrivals.push([transition.timestampUs, Number(process.hrtime.bigint() / 1000n), transition.state]);
    });
  });

  process.on('message', ({ measure }) => {
    if (!measure) return;
    if (measure === 'heap') globalThis.gc();
    const { user, system } = process.cpuUsage();
    let frames = 0;
    RED.nodes.eachNode(
      ({ id, type }) =>
        void (frames += type === 'adar-sensor' ? RED.nodes.getNode(id).setup.sensor.health.link.frames : 0),
    );
    process.send({
      cpuUs: user + system,
      memory: process.memoryUsage(),
      arrivals: measure === 'arrivals' ? arrivals : [],
      frames,
      messages,
    });
  });
};
