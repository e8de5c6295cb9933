import type { Generation } from '../../../lib/protocol/names';
import type { DeviceInfo } from '../../../lib/protocol/reports';
import type { Status } from '../../../lib/protocol/status';
import type { Form } from '../../shared/browser/form';

type Result =
  { ok: true; device: DeviceInfo; protocol: Generation; status: Status } | { ok: false; message: string };

export function prepareTestButton(form: Form): void {
  const { node } = form;
  const button = form.root.find('.adar-test');
  const line = form.root.find('.adar-test-result');
  const show = (result: Result): void => {
    button.prop('disabled', false);
    line.toggleClass('adar-problem', !result.ok);
    if (!result.ok) return void line.text(`✕ ${result.message}`);
    const { device, protocol, status } = result;
    const state = [status.state, ...status.errors.map(({ text }) => text)].join(', ');
    // The device's own text stays out of the translator, which would expand what looks like a key.
    line.text(
      `✓ ${device.name} · ${node._('test.serial')} ${device.serialNumber} · ${node._('test.firmware')} ${device.firmwareVersion} (${protocol}) · ${state}`,
    );
  };
  button.on('click', () => {
    button.prop('disabled', true);
    line.removeClass('adar-problem').text(node._('test.running'));
    const settings = ['host', 'port', 'protocol', 'ackTimeoutMs'].map((key) => [key, form.value(key)]);
    void $.ajax({
      url: 'adar/test',
      method: 'POST',
      contentType: 'application/json',
      data: JSON.stringify({ id: node.id, ...Object.fromEntries(settings) }),
      success: show,
      error: (request) => {
        const message = node._(request.status === 401 ? 'test.forbidden' : 'view.unreachable');
        show((request.responseJSON as Result | undefined) ?? { ok: false, message });
      },
    });
  });
}
