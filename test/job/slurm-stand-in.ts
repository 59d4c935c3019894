// A Slurm within this process, on a clock of its own, for the faults and the hours that a real one
// cannot be made to give. Its messages are those of Slurm 22.05. Elements run egsa's own tasks.
import { EventEmitter } from 'node:events';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { runTuned } from '../../src/cluster/run-tasks.js';

export const TIMED_OUT = 'error: Socket timed out on send/recv operation';
export const POLICY = `sbatch: error: Batch job submission failed: Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)`;

const NEVER = 'DependencyNeverSatisfied';

const isLive = ({ state }) => ['PENDING', 'RUNNING', 'SPECIAL_EXIT'].includes(state);
const isAmong = (ids) => (element) => ids.includes(element.id) || ids.includes(element.job);
const valueOf = (args, name) =>
  args.findLast((arg) => arg.startsWith(`${name}=`))?.slice(name.length + 1);

export class StandIn {
  seconds = 0;
  /** Every command, with the time and its error. */
  calls = [];
  elements = [];
  mostQueued = 0;

  submitLimit = Infinity;
  /** The user's jobs of other names. */
  otherJobs = () => 0;
  elementSeconds = 1;
  /** How long an ended job is remembered. */
  minJobAge = 300;
  /** Whether the site cancels a job whose dependency has failed, whatever the job asks. */
  killsInvalid = false;
  partition = 'PartitionName=main MaxMemPerNode=UNLIMITED';
  /** May return `{ error }` for a call, with `granted` if it is carried out nonetheless. */
  fault = () => undefined;
  /** May return `{ state }` for an element, with its `log`, `reason`, and how many tasks it `runs`. */
  fate = () => undefined;

  constructor(job) {
    this.job = job;
  }

  get live() {
    return this.elements.filter(isLive);
  }

  callsOf(command) {
    return this.calls.filter((call) => call.command === command && !call.isTrial);
  }

  execFile(command, args, { env }, callback) {
    const answer = (input) => {
      const isTrial = args.includes('--test-only');
      const call = { command, args, env, isTrial, seconds: this.seconds };
      this.calls.push(call);
      const { error, granted = false } = this.fault(call) ?? {};
      let reply = {};
      if (!error || granted) reply = this[command](args, input);
      call.error = error ?? reply.error;
      if (call.error?.includes('retrying')) child.stderr.emit('data', call.error);
      else if (call.error) callback(new Error('failed'), '', call.error);
      else callback(null, reply.stdout ?? '', reply.stderr ?? '');
    };
    const stdin = Object.assign(new EventEmitter(), {
      end: (input) => setImmediate(answer, input),
    });
    // An `sbatch` that is retrying ends only when it is killed.
    const kill = () => callback({ signal: 'SIGTERM' }, '', this.calls.at(-1).error);
    const child = { stdin, stderr: new EventEmitter(), kill };
    return child;
  }

  scontrol(args) {
    if (args[0] === 'update') return this.update(args);
    return { stdout: args.includes('config') ? 'MaxArraySize = 1001\n' : this.partition };
  }

  /** The dependency in `args`, unless it names a job that Slurm has forgotten. */
  dependencyOf(args, name) {
    const after = valueOf(args, name)?.split(':').slice(1) ?? [];
    return after.every((id) => this.known().some(isAmong([id]))) ? after : undefined;
  }

  update(args) {
    const after = this.dependencyOf(args, 'Dependency');
    if (!after) return { error: 'Job dependency problem' };
    const named = this.elements.filter(isAmong(valueOf(args, 'JobId').split(',')));
    for (const element of named.filter(({ state }) => state === 'PENDING')) {
      element.after = after;
      if (element.reason === NEVER) delete element.reason;
    }
    return named.every(({ state }) => state === 'PENDING')
      ? {}
      : { error: 'Job is no longer pending execution' };
  }

  sbatch(args, input) {
    const count = Number(valueOf(args, '--array')?.slice(2) ?? 0) + 1;
    if (this.live.length + this.otherJobs() + count > this.submitLimit) {
      return { error: `sbatch: error: QOSMaxSubmitJobPerUserLimit\n${POLICY}` };
    }
    if (args.includes('--test-only')) return { stderr: 'sbatch: Job 1 in partition main\n' };
    const after = this.dependencyOf(args, '--dependency');
    if (!after) {
      return { error: 'sbatch: error: Batch job submission failed: Job dependency problem' };
    }
    const job = String(100 + this.elements.length);
    const command = input ? '(null)' : args.at(-1);
    const logs = dirname(valueOf(args, '--output'));
    const lines = (input || fs.readFileSync(command, 'utf8')).matchAll(/^(\d+)\) set -- (.*) ;;/gm);
    for (const [, index, tasks] of lines) {
      const id = count > 1 ? `${job}_${index}` : job;
      const log = join(logs, `${id}.log`);
      this.elements.push({
        id,
        job,
        after,
        isKilledIfInvalid: this.killsInvalid || valueOf(args, '--kill-on-invalid-dep') === 'yes',
        command,
        log,
        tasks: tasks.split(' '),
        state: 'PENDING',
      });
    }
    this.mostQueued = Math.max(this.mostQueued, this.live.length);
    return { stdout: args.some((arg) => /^(--qui|-\w*Q)/.test(arg)) ? '' : `${job}\n` };
  }

  squeue(args) {
    const lines = this.known().map(({ id, state, reason = 'None', command }) => {
      const fields = { i: id, T: state, r: reason, o: command };
      return `${valueOf(args, '--format').replace(/%(\w)/g, (_, letter) => fields[letter])}\n`;
    });
    return { stdout: lines.join('') };
  }

  scancel(args) {
    const ids = args.filter((arg) => !arg.startsWith('-'));
    for (const element of this.live) {
      if (ids.length === 0 || isAmong(ids)(element)) this.end(element, 'CANCELLED');
    }
    return {};
  }

  known() {
    return this.elements.filter(
      ({ endedAt = Infinity }) => this.seconds < endedAt + this.minJobAge,
    );
  }

  end(element, state) {
    Object.assign(element, { state, endedAt: this.seconds });
  }

  async sleep(seconds) {
    const until = this.seconds + seconds;
    if (until > 7 * 86_400) throw new Error('the build waits for ever');
    for (;;) {
      for (const element of this.live) this.start(element);
      const running = this.live.filter(({ state, dueAt }) => state === 'RUNNING' && dueAt <= until);
      const [next] = running.sort((a, b) => a.dueAt - b.dueAt);
      if (!next) break;
      this.seconds = next.dueAt;
      await this.finish(next);
    }
    this.seconds = until;
  }

  start(element) {
    if (element.state !== 'PENDING' || element.reason) return;
    const before = this.elements.filter(isAmong(element.after));
    if (before.some(isLive)) return;
    if (before.some(({ state }) => state !== 'COMPLETED')) {
      if (element.isKilledIfInvalid) this.end(element, 'CANCELLED');
      else element.reason = NEVER;
      return;
    }
    const dueAt = this.seconds + this.elementSeconds;
    Object.assign(element, { state: 'RUNNING', startedAt: this.seconds, dueAt });
  }

  async finish(element) {
    const { state = 'COMPLETED', log, reason, runs = 0 } = this.fate(element) ?? {};
    const left = element.tasks.filter((id) => !fs.existsSync(this.job.jobFile(`${id}.done`)));
    const tasks = state === 'COMPLETED' ? element.tasks : left.slice(0, runs);
    if (tasks.length > 0) await runTuned(this.job.path('index'), { tasks }, this.job.tuning);
    if (log) fs.writeFileSync(element.log, `${log}\n`);
    if (isLive({ state })) Object.assign(element, { state, reason });
    else this.end(element, state);
  }
}
