import fc from 'fast-check';
import { serverDevice } from '../../../lib/platform/device/real-device';
import { TabChannel } from '../../../lib/platform/device/tab-channel';
import { anyValue, prototypeFields, SEEDED } from '../../model/support/properties';

function setUp() {
  const open = new Set<(message: unknown) => void>();
  const post = jest.fn();
  const openChannel = (_: string, onMessage: (message: unknown) => void) => {
    open.add(onMessage);
    return { post, close: () => open.delete(onMessage) };
  };
  const channel = new TabChannel({ ...serverDevice(), openChannel }, 'shop');
  const heard: unknown[] = [];
  channel.messages$.subscribe((message) => heard.push(message));
  const send = (message: unknown) => open.forEach((onMessage) => onMessage(message));
  return { channel, open, post, heard, send };
}

describe('the tab channel', () => {
  it('hears each hint once while it listens', () => {
    const { channel, heard, send } = setUp();
    const hints = [{ type: 'saved' }, { type: 'erased', user: '', generation: 7 }];
    channel.listen();
    channel.listen();
    hints.forEach(send);
    channel.close();
    hints.forEach(send);

    expect(heard).toEqual(hints);
  });

  it('ignores anything else, and touches no prototype', () => {
    const { channel, heard, send } = setUp();
    const before = prototypeFields();
    const generation = fc.constantFrom(-1, 0.5, NaN, Infinity, 2 ** 53, '7', 7n, undefined);
    const noText = anyValue.filter((value) => typeof value !== 'string');
    const type = fc.constant('erased');
    const junk = fc.oneof(
      anyValue,
      fc.record({ type, user: fc.string(), generation }),
      fc.record({ type, user: noText, generation: fc.nat() }),
      fc.constant(JSON.parse('{"__proto__":{"type":"saved"}}')),
    );
    channel.listen();
    fc.sample(junk, SEEDED).forEach(send);

    expect([heard, prototypeFields()]).toEqual([[], before]);
  });

  it('posts from a page that has left, and leaves no channel open even if that throws', () => {
    const { channel, open, post } = setUp();
    post.mockImplementation(() => {
      throw new Error('Going away');
    });
    channel.post({ type: 'saved' });

    expect([post.mock.calls, open.size]).toEqual([[[{ type: 'saved' }]], 0]);
  });
});
