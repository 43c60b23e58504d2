const SIZE = 20_000_000;

async function attaching({ step, measure, longestTask, freshPage }) {
  await step('prepare', SIZE);
  const before = await step('usage');
  const idle = () => undefined;
  let put, get;
  const putTask = await longestTask(idle, async () => (put = await measure('put', 'put')));
  const disk = (await step('usage')) - before;

  await freshPage();
  const open = await step('open');
  const getTask = await longestTask(idle, async () => (get = await measure('get', 'get')));
  await step('check', SIZE);
  return { put, get, longest: Math.max(putTask, getTask), disk, open };
}

export const files = [{ id: 'file', takes: () => true, run: attaching }];
