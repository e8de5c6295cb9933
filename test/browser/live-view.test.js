const assert = require('node:assert/strict');
const { lampsOf, openEditor, openPage } = require('../support/browser');
const { mosquitto } = require('../support/mosquitto');
const { example, nodeRed } = require('../support/node-red');
const { INTRUDER, NOBODY, simulator } = require('../support/rig');
const { sleep, until } = require('../support/scope');

const HTML = '<img src=x onerror="console.error(1)">';
/** The promised two seconds, with room for a busy test machine. */
const GREY_WITHIN_MS = 2000 + 300;

const released = (name, change) => example(name, change, 'test/fixtures/released');
const shows = (page, states, withinMs) =>
  until(async () => (await lampsOf(page)).join() === states, withinMs);
const picture = (page) =>
  page
    .locator('.adar-plot canvas')
    .first()
    .evaluate((canvas) => canvas.toDataURL());

describe('the sidebar', () => {
  it('has a lamp for a region with a bad setting, and draws the rest', async () => {
    const device = await simulator();
    const region = { z: 'tab', x: 1, y: 1, type: 'adar-region', sensor: 's' };
    const polygon = [
      { x: 1, y: 0 },
      { x: 2, y: 0 },
      { x: 2, y: 1 },
    ];
    const red = await nodeRed({
      flows: [
        { id: 'tab', type: 'tab', label: 'Flow' },
        { id: 's', type: 'adar-sensor', host: `127.0.0.1:${device.port}`, zonesFile: 'simulator' },
        { ...region, id: 'bad', name: 'door', polygon: polygon.slice(1) },
        { ...region, id: 'good', name: 'bay', polygon, minZ: 0.5, maxZ: 0.6 },
      ],
    });
    const page = await openEditor(red);
    await page.showSidebar();
    await shows(page, 'clear,clear,clear,clear,unknown');
    const before = await picture(page);
    device.control(INTRUDER);
    await until(async () => (await picture(page)) !== before);
    assert.deepEqual(page.problems, []);
  });

  it('streams only while it is open, shows names as text, and goes grey when data stops', async () => {
    const device = await simulator();
    const red = await nodeRed({
      flows: [
        { id: 'tab', type: 'tab', label: 'Flow' },
        {
          id: 's',
          type: 'adar-sensor',
          name: HTML,
          host: `127.0.0.1:${device.port}`,
          zonesFile: 'simulator',
        },
      ],
    });
    const page = await openEditor(red);
    let requests = 0;
    page.on('request', (request) => request.url().includes('/adar/') && requests++);
    await sleep(700);
    assert.deepEqual([requests, device.state.observers], [0, 0]);

    await page.showSidebar();
    await shows(page, 'clear,clear,clear');
    assert.equal(await page.innerText('.adar-banner'), `● Live · ${HTML}`);
    await sleep(300);
    const pictures = [await picture(page)];
    const { x, y } = await page.locator('.adar-plot').first().boundingBox();
    await page.mouse.move(x + 100, y + 60);
    for (const act of [
      () => page.mouse.wheel(0, -200),
      async () => (await page.mouse.down(), await page.mouse.move(x + 160, y + 90), page.mouse.up()),
    ]) {
      await act();
      pictures.push(await until(async () => ((now) => !pictures.includes(now) && now)(await picture(page))));
    }
    await page.getByTitle('Fit all').first().click();
    await until(async () => (await picture(page)) === pictures[0]);

    device.control({ objects: [{ z: 0.5, points: 1 }] });
    await shows(page, 'occupied,occupied,occupied');
    assert.match(await page.innerText('.adar-view'), /✕ Occupied[^]*Nearest in a zone 0\.50 m/);
    device.control({ ...NOBODY, unplugged: true });
    await shows(page, 'unknown,unknown,unknown', GREY_WITHIN_MS);
    device.control({ unplugged: false });
    await shows(page, 'clear,clear,clear');

    for (const close of [() => RED.sidebar.show('info'), () => RED.actions.invoke('core:toggle-sidebar')]) {
      await page.evaluate(close);
      await until(() => device.state.observers === 0);
      await until(async () => (await page.locator('.adar-lamp[data-state=clear]').count()) === 0, 1000);
      await page.showSidebar();
      await shows(page, 'clear,clear,clear');
    }
    assert.deepEqual(page.problems, []);
    red.child.kill('SIGSTOP');
    await shows(page, 'unknown,unknown,unknown', GREY_WITHIN_MS);
    assert.match(await page.innerText('.adar-banner'), /^No data/);
  });
});

describe('the dashboard example of version 0.1.0', () => {
  async function dashboard(options) {
    const flows = released('dashboard', { 'adar-simulator': { name: HTML, scene: 'empty' } });
    const red = await nodeRed({ flows, settings: { httpAdminRoot: '/admin' } });
    const page = await openPage(`${red.url}/dashboard/adar`, options);
    await shows(page, 'clear,clear,clear,clear', 15000);
    return {
      red,
      page,
      control: (payload) => red.child.send({ to: 'dashboard-simulator', msg: { payload } }),
    };
  }

  it('shows lamps, health, counts and transitions, and no green once Node-RED is lost', async () => {
    const { red, page, control } = await dashboard();
    await page.getByText(`ADAR simulator (${HTML})`).waitFor();
    control(INTRUDER);
    await shows(page, 'occupied,occupied,occupied,clear');
    await page.locator('.adar-counts div', { hasText: '1Protective' }).waitFor();
    await page.locator('.adar-log tr', { hasText: /Protective.*occupied/ }).waitFor();
    control({ ...NOBODY, errorMask: 512 });
    await shows(page, 'unknown,unknown,unknown,unknown');
    await page.locator('.adar-health', { hasText: /Error.*sensor obstructed/ }).waitFor();
    await page.shoot('dashboard-error');
    control({ errorMask: 0 });
    await shows(page, 'clear,clear,clear,clear');
    await page.getByText('✓ OK').waitFor();
    assert.deepEqual([page.problems, red.errors()], [[], []]);

    red.child.kill('SIGSTOP');
    await shows(page, 'unknown,unknown,unknown,unknown', GREY_WITHIN_MS);
    await until(async () => !(await page.innerText('body')).includes('✓'), 500);
  });

  it('does not show a stored snapshot as live, and fits a phone', async () => {
    const { red, page } = await dashboard({ width: 375, height: 740, isMobile: true, hasTouch: true });
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 375);
    await page.shoot('dashboard-phone', { fullPage: true });
    const flows = released('dashboard', {
      'adar-simulator': { name: HTML, scene: 'empty' },
      'adar-view': { d: true },
      'adar-status': { d: true },
    });
    const headers = { 'content-type': 'application/json', 'node-red-deployment-type': 'nodes' };
    await fetch(`${red.url}/admin/flows`, { method: 'POST', headers, body: JSON.stringify(flows) });
    await page.addInitScript(() =>
      new MutationObserver(() => (window.sawGreen ||= document.body?.innerText.includes('✓'))).observe(
        document,
        { subtree: true, childList: true },
      ),
    );
    await page.reload();
    await shows(page, 'unknown,unknown,unknown', 15000);
    await sleep(1000);
    assert.equal(await page.evaluate(() => window.sawGreen), false);
  });
});

describe('the fleet example of version 0.1.0', () => {
  it('lists a gateway, and goes grey without Node-RED', async () => {
    const { port } = await mosquitto();
    const flows = ['mqtt', 'fleet'].flatMap((name) =>
      (name === 'fleet' ? released : example)(name, {
        'mqtt-broker': { port },
        'adar-simulator': { scene: 'empty' },
      }),
    );
    const red = await nodeRed({ flows });
    const page = await openPage(`${red.url}/dashboard/fleet`);
    await page.locator('.adar-fleet .row', { hasText: /dock-3 on gateway-1.*working.*✓ Clear/ }).waitFor();
    await page.shoot('fleet');
    assert.deepEqual(page.problems, []);
    red.child.kill('SIGSTOP');
    await until(async () => !(await page.innerText('body')).includes('✓'), GREY_WITHIN_MS);
  });
});
