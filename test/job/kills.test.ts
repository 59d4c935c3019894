// EGSA_KILLS=200 makes this the long check of docs/resuming.md.
import fs from 'node:fs';
import { expect } from 'vitest';
import { contentOf } from '../compact/support.js';
import { startEgsa } from '../support/cli.js';
import { posixTest } from '../support/need.js';
import { seededRandom } from '../support/random.js';
import { RELATED, setUp } from './support.js';

const KILLS = Number(process.env.EGSA_KILLS ?? 6);

const WAYS = {
  plainly: ['--partition-size', '12000'],
  'by phrases': ['--phrase-length', '30', '--partition-size', '4000'],
  compact: ['--phrase-length', '30', '--partition-size', '4000', '--compact'],
};

for (const [way, flags] of Object.entries(WAYS)) {
  posixTest(
    `${KILLS} kills at random moments lose nothing, ${way}`,
    async () => {
      // Most rows are tied, and take several rounds.
      const job = setUp({ sequences: [...RELATED, ...RELATED, ...RELATED, ...RELATED] });
      const random = seededRandom(Number(process.env.EGSA_SEED ?? 1));
      const doneTasks = () =>
        fs.existsSync(job.jobFile('job.json')) ? job.jobFiles(/\.done$/) : undefined;
      const args = ['build', job.path('in.fa'), '-o', job.path('index'), ...flags];
      for (let killCount = 0, isComplete = false; killCount < KILLS || !isComplete;) {
        const before = doneTasks() ?? [];
        const { child, ended } = startEgsa([
          ...args,
          '--tmp-dir',
          job.path('tmp'),
          '-t',
          `${1 + random(2)}`,
        ]);
        // The moment is counted in changes to the job's files, so it falls in the work on any machine.
        let changesLeft = killCount < KILLS ? 1 + random(60) : Infinity;
        let seen = '';
        const timer = setInterval(() => {
          const names = tryListing(job.jobFile());
          if (names !== seen && --changesLeft === 0) child.kill('SIGKILL');
          seen = names;
        }, 1);
        const { status, signal, stderr } = await ended;
        clearInterval(timer);
        expect(stderr).not.toContain('egsa:');
        expect(doneTasks() ?? before).toEqual(expect.arrayContaining(before));
        isComplete = signal === null;
        if (!isComplete) {
          killCount++;
          continue;
        }
        expect(status).toBe(0);
        if (way === 'compact')
          expect(contentOf(job.path('index')).rows.equals(job.expected)).toBe(true);
        else job.expectComplete();
        expect(fs.readdirSync(job.path('tmp'))).toEqual([]);
        fs.rmSync(job.path('index'), { recursive: true });
      }
    },
    20_000 * KILLS,
  );
}

function tryListing(folder) {
  try {
    return fs.readdirSync(folder).join();
  } catch {
    return '';
  }
}
