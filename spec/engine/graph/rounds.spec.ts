import { Rounds } from '../../../lib/engine/graph/rounds';

function setUp() {
  const log: string[] = [];
  const rounds = new Rounds((deliver) => deliver());
  const tell = (news: string) => rounds.defer(() => log.push(news));
  return { log, rounds, tell };
}

describe('rounds', () => {
  it('tell nothing until the outermost change has ended', () => {
    const { log, rounds, tell } = setUp();

    rounds.change(() => {
      rounds.change(() => tell('inner'));
      tell('outer');
      log.push('applied');
    });

    expect(log).toEqual(['applied', 'inner', 'outer']);
  });

  it('tell what a subscriber changes after the current round', () => {
    const { log, rounds, tell } = setUp();

    rounds.change(() => {
      rounds.defer(() => rounds.change(() => tell('echo')));
      tell('news');
    });

    expect(log).toEqual(['news', 'echo']);
  });

  it.each(['change', 'defer'] as const)('go on working after work given to %s() throws', (call) => {
    const { log, rounds, tell } = setUp();
    const work = () => {
      tell('before');
      throw new Error('Broken');
    };

    expect(() => rounds[call](work)).toThrow('Broken');
    tell('after');

    expect(log).toEqual(['before', 'after']);
  });

  it('get through a long chain of echoes without deepening the stack', () => {
    const { rounds } = setUp();
    let echoes = 0;
    const echo = () => ++echoes < 50_000 && rounds.change(() => rounds.defer(echo));

    echo();

    expect(echoes).toBe(50_000);
  });
});
