import { type Command, EXIT, SENSOR_OPTIONS, withSensor } from './command';
import { sayJson, sayTable } from './terminal';

export const command: Command = {
  usage: 'info <host>',
  summary: 'Show the device, its firmware and its state.',
  operands: [1, 1],
  options: SENSOR_OPTIONS,
  run: (invocation) =>
    withSensor(invocation, async (sensor) => {
      const device = await sensor.getDeviceInfo(invocation);
      const status = await sensor.getStatus(invocation);
      const errorMessages = status.errorMask === 0 ? [] : (await sensor.getErrors(invocation)).messages;
      const { protocol } = sensor;
      const statistics = protocol === 'v0' ? await sensor.getStatistics(invocation) : null;
      if (invocation.json) sayJson({ protocol, device, status, errorMessages, statistics });
      else
        sayTable([
          ['Name', device.name],
          ['Product', device.productNumber],
          ['Serial number', device.serialNumber],
          ['Hardware', device.hardwareVersion],
          ['Firmware', `${device.firmwareVersion} (${protocol})`],
          ['State', status.state],
          ['Zone preset', status.zonePreset],
          ['Transmission code', status.transmissionCode],
          ['Errors', [...status.errors.map(({ text }) => text), ...errorMessages].join('; ') || 'none'],
        ]);
      return EXIT.ok;
    }),
};
