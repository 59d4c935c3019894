/** The critical path of the tasks: no number of threads makes a build shorter than that. */
import type { Task } from './task.js';

/** A chain of tasks, by its last. */
interface Chain {
  id: string;
  seconds: number;
  before?: Chain;
}

function longer(one: Chain | undefined, other: Chain | undefined): Chain | undefined {
  return (other?.seconds ?? -1) > (one?.seconds ?? -1) ? other : one;
}

export class Chains {
  /** The longest chain that leads to each product. */
  private readonly byProduct = new Map<string, Chain | undefined>();
  private longestChain?: Chain;

  /** Takes a task after those whose products it needs. */
  add({ id, needs, makes }: Task, seconds: number): void {
    const before = needs.map((product) => this.byProduct.get(product)).reduce(longer, undefined);
    const chain = { id, seconds: (before?.seconds ?? 0) + seconds, before };
    for (const product of Object.keys(makes)) {
      this.byProduct.set(product, longer(this.byProduct.get(product), chain));
    }
    this.longestChain = longer(this.longestChain, chain);
  }

  get longest(): { seconds: number; tasks: string[] } {
    const tasks = [];
    for (let chain = this.longestChain; chain; chain = chain.before) tasks.unshift(chain.id);
    return { seconds: this.longestChain?.seconds ?? 0, tasks };
  }
}
