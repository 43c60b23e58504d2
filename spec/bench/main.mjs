import { number } from './format.mjs';
import { createHotSpots } from './hot-spots.mjs';
import { readOptions, usage } from './options.mjs';
import { report } from './report.mjs';
import { runInBrowser, startBrowser } from './run-in-browser.mjs';
import { scriptOf, serveSite } from './site.mjs';
import { createSamples } from './statistics.mjs';
import { targets } from './targets.mjs';
import { describeRun, writeDocs } from './write-docs.mjs';

/** A round runs everyone once and starts one contender later, so drift favours nobody. */
function* schedule({ workloads, contenders, rounds }, round) {
  for (const workload of workloads.filter(({ once }) => !once || round === rounds - 1)) {
    const field = contenders.filter(workload.takes);
    for (const index of field.keys()) yield [workload, field[(index + round) % field.length]];
  }
}

/** Gives the figures of one contender in one workload. */
async function runOne(browser, workload, contender, hotSpots) {
  const script = await scriptOf(workload.suite, contender.id, workload.steps);
  const site = await serveSite(script);
  const onProfile = (title, profile) =>
    hotSpots.add(`${workload.id}, ${contender.id}, ${title}`, script, profile);
  const setUp = {
    url: site.url,
    usesLocalStorage: contender.localStorage || workload.localStorage,
    onProfile: hotSpots && contender.ours && onProfile,
  };
  try {
    return await runInBrowser(browser, setUp, (means) => workload.run(means, contender));
  } finally {
    await site.close();
  }
}

async function main(options) {
  const samples = createSamples();
  const hotSpots = options.profile && createHotSpots();
  const failures = [];
  const run = { rounds: options.rounds };

  for (let round = 0; round < options.rounds; round++) {
    const browser = await startBrowser();
    run.version = await browser.version();
    for (const [workload, contender] of schedule(options, round)) {
      const name = `${workload.id}, ${contender.id}`;
      let outcome;
      try {
        const figures = Object.entries(await runOne(browser, workload, contender, hotSpots));
        for (const [figure, value] of figures) {
          samples.add(`${workload.id}.${figure}`, contender.id, value);
        }
        outcome = figures.map(([figure, value]) => `${figure} ${number(value)}`).join('; ');
      } catch (error) {
        failures.push(`FAILED ${name}: ${error.message}`);
        outcome = `FAILED: ${error.message}`;
      }
      const seconds = Math.round(process.uptime());
      console.error(`[${round + 1}/${options.rounds}, ${seconds} s] ${name}: ${outcome}`);
    }
    await browser.close();
  }

  const profiles = hotSpots ? hotSpots.report() : [];
  const parts = [...profiles, report(samples), targets(samples), describeRun(run), ...failures];
  console.log(`\n${parts.filter(Boolean).join('\n\n')}`);
  if (failures.length > 0) process.exitCode = 1;
  else if (options.writeDocs) await writeDocs(samples, run);
}

function optionsOrExit() {
  try {
    return readOptions(process.argv.slice(2));
  } catch (error) {
    console.error(`${error.message}\n\n${usage}`);
    process.exit(2);
  }
}

const options = optionsOrExit();
if (options.help) console.log(usage);
else await main(options);
