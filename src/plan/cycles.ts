/**
 * Finds a light feedback vertex set: nodes without which a directed graph has no cycle. The lightest
 * is NP-hard to find, so this is a greedy heuristic, guided by Sinkhorn-Knopp matrix scaling.
 *
 * 1. Trim the nodes that have no edge in or no edge out, since they lie on no cycle.
 * 2. Take the node that is likeliest to lie on a cycle, for its weight. Repeat while nodes are left.
 * 3. Put back each node whose cycles the others break too, so that the set is minimal.
 *
 * Each node taken costs O(nodes + edges).
 */
import { SCALING_ITERATIONS } from './constants.js';

export interface GraphNode {
  /** The nodes that it depends on. */
  needs: readonly number[];
  /** The cost of taking it, above 0. Every cycle must have a node whose weight is finite. */
  weight: number;
}

export function breakCycles(graph: readonly GraphNode[]): Set<number> {
  const core = new CyclicCore(graph);
  const taken = new Set<number>();
  while (core.nodes.size > 0) {
    const node = core.likeliest();
    taken.add(node);
    core.remove(node);
  }
  for (const node of [...taken].reverse()) {
    taken.delete(node);
    if (liesOnCycle(graph, node, taken)) taken.add(node);
  }
  return taken;
}

/** The nodes that both need another of these and are needed by one. All cycles lie among them. */
class CyclicCore {
  readonly nodes: Set<number>;
  private readonly neededBy: number[][];
  /** The scales of the adjacency matrix's rows and columns. They are 0 for nodes that are out. */
  private readonly rowScales: Float64Array;
  private readonly columnScales: Float64Array;
  private readonly selfLoops: number[];

  constructor(private readonly graph: readonly GraphNode[]) {
    this.nodes = new Set(graph.keys());
    this.neededBy = graph.map(() => []);
    graph.forEach(({ needs }, node) => needs.forEach((need) => this.neededBy[need].push(node)));
    this.rowScales = new Float64Array(graph.length).fill(1);
    this.columnScales = new Float64Array(graph.length).fill(1);
    const weights = graph.map(({ weight }) => weight).filter(Number.isFinite);
    const mean = weights.reduce((sum, weight) => sum + weight, 0) / weights.length;
    this.selfLoops = graph.map(({ weight }) => (Number.isFinite(weight) ? weight / mean : 1));
    this.trim([...this.nodes]);
  }

  remove(node: number): void {
    this.trim(this.drop(node));
  }

  /**
   * The adjacency matrix gets a self-loop at each node, of its weight. Scaled until its rows and columns
   * sum to 1, it approximates a random cover of the graph by disjoint cycles, in which a self-loop's
   * entry is the chance that its node is on no longer cycle. Returns the node with the least.
   */
  likeliest(): number {
    const { graph, nodes, rowScales, columnScales, selfLoops } = this;
    for (let iteration = 0; iteration < SCALING_ITERATIONS; iteration++) {
      for (const node of nodes) this.scale(node, rowScales, columnScales, graph[node].needs);
      for (const node of nodes) this.scale(node, columnScales, rowScales, this.neededBy[node]);
    }
    const chance = (node: number): number =>
      Number.isFinite(graph[node].weight)
        ? rowScales[node] * selfLoops[node] * columnScales[node]
        : Infinity;
    return [...nodes].reduce((best, node) => (chance(node) < chance(best) ? node : best));
  }

  private scale(
    node: number,
    own: Float64Array,
    other: Float64Array,
    ends: readonly number[],
  ): void {
    let sum = this.selfLoops[node] * other[node];
    for (let at = 0; at < ends.length; at++) sum += other[ends[at]];
    own[node] = 1 / sum;
  }

  /** Returns the node's neighbours. */
  private drop(node: number): number[] {
    this.nodes.delete(node);
    this.rowScales[node] = this.columnScales[node] = 0;
    return [...this.graph[node].needs, ...this.neededBy[node]];
  }

  private trim(suspects: number[]): void {
    const isIn = (node: number): boolean => this.nodes.has(node);
    for (let node; (node = suspects.pop()) !== undefined;) {
      if (isIn(node) && !(this.graph[node].needs.some(isIn) && this.neededBy[node].some(isIn))) {
        suspects.push(...this.drop(node));
      }
    }
  }
}

function liesOnCycle(graph: readonly GraphNode[], start: number, taken: Set<number>): boolean {
  const reached = new Set(graph[start].needs);
  for (const node of reached) {
    if (node === start) return true;
    if (!taken.has(node)) for (const need of graph[node].needs) reached.add(need);
  }
  return false;
}
