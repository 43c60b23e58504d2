import { classCodec } from '../../../lib/engine/entries/class-codec';

class Money {
  constructor(public cents: number) {
    if (cents === undefined) throw new Error('The constructor needs its argument.');
  }
  get euros() {
    return this.cents / 100;
  }
}

class Cart {
  total = new Money(250);
  lines = [new Money(100), null];
  grid = [[new Money(1)]];
  tip: Money | undefined = undefined;
  created = new Date(5);
}

const money = classCodec(Money);
const cart = classCodec(Cart, { total: money, lines: money, grid: money, tip: money });

describe('classCodec', () => {
  it('stores plain fields', () => {
    expect(cart.encode(new Cart())).toStrictEqual({
      total: { cents: 250 },
      lines: [{ cents: 100 }, null],
      grid: [[{ cents: 1 }]],
      tip: undefined,
      created: new Date(5),
    });
  });

  it('restores instances, nested and in arrays, without running a constructor', () => {
    const restored = cart.decode(cart.encode(new Cart()));

    expect(restored).toStrictEqual(new Cart());
    expect(restored.total.euros).toBe(2.5);
  });

  it('restores fields that can be changed, from frozen data', () => {
    const restored = money.decode(Object.freeze({ cents: 1 }));
    restored.cents = 300;

    expect(restored.euros).toBe(3);
  });

  it('takes any codec for a field', () => {
    const hex = { encode: (n: number) => n.toString(16), decode: (s: string) => parseInt(s, 16) };
    const codec = classCodec(Money, { cents: hex });

    expect(codec.encode(new Money(255))).toEqual({ cents: 'ff' });
    expect(codec.decode({ cents: 'ff' }).cents).toBe(255);
  });

  it('treats __proto__ and constructor as ordinary fields', () => {
    const text = '{"__proto__":{"hacked":1},"constructor":{"prototype":{"hacked":1}},"cents":1}';
    const restored = money.decode(JSON.parse(text));
    const stored = money.encode(restored);

    expect(Object.getPrototypeOf(restored)).toBe(Money.prototype);
    expect(Object.getPrototypeOf(stored)).toBe(Object.prototype);
    expect('hacked' in restored).toBe(false);
    expect(JSON.stringify(stored)).toBe(text);
  });

  it.each([null, 'text', 7, []])('refuses %p, naming the class', (value: any) => {
    expect(() => money.decode(value)).toThrow('classCodec(Money) can only decode an object');
    expect(() => money.encode(value)).toThrow('classCodec(Money) can only encode an object');
  });

  it('names a wrong argument', () => {
    expect(() => classCodec((() => 1) as any)).toThrow('must be a class');
    expect(() => classCodec(Cart, { total: Money as any })).toThrow('"total"');
  });
});
