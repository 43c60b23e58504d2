import { everyday } from './workloads/everyday.mjs';
import { files } from './workloads/files.mjs';
import { records } from './workloads/records.mjs';
import { startUp } from './workloads/start-up.mjs';

const suites = { everyday, records: [...records, ...startUp], files };

/** `run` gives named figures for one contender, on empty storage. Costs run `once`. */
export const workloads = Object.entries(suites).flatMap(([suite, list]) =>
  list.map((workload) => ({
    ...workload,
    suite,
    takes: (contender) => contender.suites.includes(suite) && workload.takes(contender),
  })),
);
