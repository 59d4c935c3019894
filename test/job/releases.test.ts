// Unfinished jobs that earlier releases left. fixtures/jobs/README.md says how they were made.
import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { finishJob, runJobTasks } from '../../src/index.js';
import { egsa } from '../support/cli.js';
import { skipDiskSyncs } from '../support/no-sync.js';
import { setUp, snapshot } from './support.js';

skipDiskSyncs();

const FIXTURES = 'fixtures/jobs';
const FASTA = fs.readFileSync(join(FIXTURES, 'input.fasta'), 'utf8');
const SEQUENCES = FASTA.match(/^[A-Z]+$/gm);

describe.each(['version-1', 'version-4'])('an unfinished job of %s', (version) => {
  function setUpOld() {
    const job = setUp({ sequences: SEQUENCES });
    fs.cpSync(join(FIXTURES, version), job.jobFile(), { recursive: true });
    return { ...job, output: job.path('index') };
  }

  test('is started again by the command that began it, with a warning', () => {
    const job = setUpOld();
    const options = ['--partition-size', '12', '-m', '128M', '-t', '1'];
    expect(egsa(['build', '-', '-o', job.output, ...options], { input: FASTA })).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/warning: .* is from another version of egsa: starting over/),
    });
    job.expectComplete();
  });

  test('is listed as unplanned, and is neither run nor finished as it is', async () => {
    const job = setUpOld();
    const before = snapshot(job.output);
    const listed = egsa(['job', 'list', job.output]);
    expect(listed.status).toBe(0);
    expect(JSON.parse(listed.stdout)).toMatchObject({ state: 'unplanned', tasks: 0, stages: [] });
    await expect(runJobTasks(job.output, { stage: 'sort' })).rejects.toThrow('egsa job plan');
    await expect(finishJob(job.output)).rejects.toThrow('egsa job plan');
    expect(snapshot(job.output)).toMatchObject(before);
  });

  test('can be discarded', () => {
    const job = setUpOld();
    expect(egsa(['job', 'discard', job.output]).status).toBe(0);
    expect(fs.readdirSync(job.output)).toEqual([]);
  });
});
