import { pollView } from '../../shared/browser/poll';
import type { Translate } from '../../shared/browser/red';

const LIST_INTERVAL_MS = 2000;

/** Adds the sidebar tab. It asks Node-RED for nothing while it is hidden. Returns the function that removes it. */
export function addSidebar(_: Translate): () => void {
  const select = $('<select>').attr('aria-label', _('label.sensor'));
  const content = $('<div class="adar-sidebar">').append(select);
  const view = new AdarLiveView(content[0]);
  const isOpen = (): boolean =>
    content.is(':visible') && content[0].getBoundingClientRect().left < innerWidth - 20;
  const chosen = (): string | null => (select.val() as string | null) ?? null;
  let listed: string | undefined;
  let listedAt = -Infinity;

  const showSensors = (sensors: { id: string; name: string }[]): void => {
    if (JSON.stringify(sensors) === listed) return;
    listed = JSON.stringify(sensors);
    const before = chosen();
    select.empty().append(sensors.map(({ id, name }) => new Option(name, id, false, id === before)));
    select.toggle(sensors.length > 0);
    if (sensors.length === 0) view.reset(_('sidebar.none'));
    else if (chosen() !== before) view.reset(_('sidebar.waiting'));
  };
  select.on('change', () => view.reset(_('sidebar.waiting')));

  const stop = pollView(
    () => {
      if (!isOpen()) return null;
      if (performance.now() - listedAt > LIST_INTERVAL_MS) {
        listedAt = performance.now();
        void $.getJSON('adar/sensors', showSensors);
      }
      return chosen();
    },
    (snapshot) => (typeof snapshot === 'string' ? view.blind(_(`view.${snapshot}`)) : view.show(snapshot)),
  );

  RED.sidebar.addTab({
    id: 'adar',
    name: _('sidebar.name'),
    label: _('sidebar.label'),
    iconClass: 'fa fa-bullseye',
    content: content[0],
    enableOnEdit: true,
  });
  return () => {
    stop();
    view.destroy();
    RED.sidebar.removeTab('adar');
  };
}
