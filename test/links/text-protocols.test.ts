/** Links know nothing of the native protocol, so most of these carry lines of text. */
import { realpathSync } from 'node:fs';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { memoryRoute } from '../../drivers/links/memory.js';
import { backOffMs } from '../../drivers/links/reconnecting.js';
import { routeTo } from '../../drivers/links/route.js';
import { serve } from '../../twin/serve/serve.js';
import { projectPath, scratchFolder } from '../support/cli.js';
import { boardContact, controllerOn, failureOf } from '../support/native.js';
import { describeWith } from '../support/programs.js';

const POLLING = { timeout: 20_000, interval: 5 };

/** Answers with the number of the connection. "quit" ends that one, and "unplug N" all of them for N ms. */
function instrument() {
  const open = new Set();
  let count = 0;
  const endpoint = (send, line) => {
    const number = ++count;
    open.add(number);
    line.closed.addEventListener('abort', () => open.delete(number));
    return (bytes) => {
      const [word, durationMs] = String(bytes).split(' ');
      if (word === 'quit') line.hangUp();
      else if (word === 'unplug') line.hangUp({ durationMs: Number(durationMs) });
      else send(Buffer.from(`${word} on ${number}\n`));
    };
  };
  return { endpoint, open };
}

async function terminal(route, settings) {
  const { contact, events } = boardContact(route, settings);
  let text = '';
  const link = await contact.openLink((bytes) => (text += bytes));
  onTestFinished(() => link.close());
  const ask = async (question) => {
    text = '';
    link.send(Buffer.from(question));
    await vi.waitUntil(() => text.endsWith('\n') || link.fault, POLLING);
    return text.trim();
  };
  return { link, ask, events };
}

async function overTcp(endpoint) {
  const served = await serve([{ name: 'board', endpoint, over: 'tcp' }]);
  onTestFinished(() => served.close());
  return routeTo(served.links.board);
}

describe.each([
  ['TCP', overTcp],
  ['memory', memoryRoute],
])('a link over %s', (_name, routeFor) => {
  it('has several connections at once, and either end may close one', async () => {
    const { endpoint, open } = instrument();
    const route = await routeFor(endpoint);
    const [first, second, third] = [await terminal(route), await terminal(route), await terminal(route)];
    expect([await second.ask('id'), await first.ask('id')]).toEqual(['id on 2', 'id on 1']);
    await first.ask('quit');
    await second.link.close();
    await vi.waitUntil(() => open.size === 1, POLLING);
    expect(await third.ask('id')).toBe('id on 3');
    expect([first.events, second.events]).toEqual([['LINK_LOST'], []]);
  });

  it('comes back after an outage, as a new connection', async () => {
    const { link, ask, events } = await terminal(await routeFor(instrument().endpoint));
    await ask('unplug 100');
    expect(await link.restore()).toBe(true);
    expect(await ask('id')).toBe('id on 2');
    expect(events).toEqual(['LINK_LOST', 'RECONNECTED']);
  });

  it.each([50, 3_600_000])('gives up on a long outage after %i ms, or when it is closed', async (reconnectMs) => {
    const { link, ask } = await terminal(await routeFor(instrument().endpoint), { reconnectMs });
    await ask('unplug 3600000');
    const restored = link.restore();
    if (reconnectMs > 50) await link.close();
    expect(await restored).toBe(false);
  });
});

function deliversLastWords(over) {
  it(`delivers a command that is sent just before closing, over ${over}`, async () => {
    let heard = '';
    const served = await serve([{ name: 'board', endpoint: () => (bytes) => (heard += bytes), over }]);
    onTestFinished(() => served.close());
    const { link } = await terminal(routeTo(served.links.board));
    for (const word of ['output', ' ', 'off']) link.send(Buffer.from(word));
    await link.close();
    await vi.waitFor(() => expect(heard).toBe('output off'), POLLING);
  });
}

describe('closing a link', () => ['tcp', 'mqtt'].forEach(deliversLastWords));
describeWith(['socat'], 'closing a serial link', () => deliversLastWords('serial'));

it('doubles the pause between tries, up to a second', () => {
  expect([0, 1, 2, 5, 6, 2000].map(backOffMs)).toEqual([20, 40, 80, 640, 1000, 1000]);
});

it('says when nothing listens on a TCP port', async () => {
  const served = await serve([{ name: 'board', endpoint: instrument().endpoint, over: 'tcp' }]);
  await served.close();
  const { problem } = await failureOf(terminal(routeTo(served.links.board)));
  expect(problem).toContain(`127.0.0.1:${served.links.board.port}: ECONNREFUSED`);
});

describe('a link to a program', () => {
  const program = (source, cwd = scratchFolder()) =>
    routeTo({ kind: 'stdio', command: [process.execPath, '-e', source], cwd });

  it('starts it in its folder, reports its last words, and starts it again', async () => {
    const folder = scratchFolder();
    const source = `process.stdin.on('data', (text) => {
      if (String(text) === 'where') return console.log(process.cwd());
      console.error('the radio is gone');
      process.exit(3);
    })`;
    const shown = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
    onTestFinished(() => shown.mockRestore());
    const { link, ask } = await terminal(program(source, folder));
    await ask('crash');
    expect(link.fault).toBe('the program ended with status 3 after saying "the radio is gone"');
    expect(shown).toHaveBeenCalledWith('the radio is gone\n');
    await link.restore();
    expect(await ask('where')).toBe(realpathSync(folder));
  });

  it('carries the native protocol, where a program that crashed shows as a reset', async () => {
    const source = `import(${JSON.stringify(projectPath('dist/twin/devices/native-server.js'))}).then(({ NativeServer }) => {
      const handlers = [{ code: 0xf0, execute: async () => Buffer.from(String(process.pid)) }];
      const { endpoint } = new NativeServer({ name: 'adapter', roles: () => ({}), handlers });
      process.stdin.on('data', endpoint((bytes) => process.stdout.write(bytes)));
    })`;
    const { say, events } = await controllerOn(program(source), { timeoutMs: 20_000 });
    const pid = Number(await say('pid'));
    process.kill(pid, 'SIGKILL');
    await vi.waitUntil(() => events.includes('LINK_LOST'), POLLING);
    expect((await failureOf(say('pid'))).code).toBe('DEVICE_RESET');
    expect(Number(await say('pid'))).not.toBe(pid);
  });

  it('ends one that goes on after its input has closed', async () => {
    const { link, ask } = await terminal(program('console.log(process.pid); setInterval(() => {}, 1000)'));
    const pid = Number(await ask(''));
    await link.close();
    expect(() => process.kill(pid, 0)).toThrow('ESRCH');
  });

  it('says when there is no such program', async () => {
    const route = routeTo({ kind: 'stdio', command: ['./adapter'], cwd: scratchFolder() });
    expect((await failureOf(terminal(route))).problem).toMatch(/"\.\/adapter" did not start.*ENOENT/);
  });
});
