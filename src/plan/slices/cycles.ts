/** Breaks the cycles of a directed graph by taking out nodes of little weight. */

export interface GraphNode {
  /** The nodes that it depends on. */
  needs: readonly number[];
  /** Above 0. Infinity keeps it in; every cycle must have a node of less. */
  weight: number;
}

const SCALING_ROUNDS = 8;

/**
 * Returns nodes without which no cycle is left. The lightest such set is hard to find: this takes
 * the likeliest node while there are cycles, and then puts back those that it need not have taken.
 */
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
  private readonly diagonal: number[];

  constructor(private readonly graph: readonly GraphNode[]) {
    this.nodes = new Set(graph.keys());
    this.neededBy = graph.map(() => []);
    graph.forEach(({ needs }, node) => needs.forEach((need) => this.neededBy[need].push(node)));
    this.rowScales = new Float64Array(graph.length).fill(1);
    this.columnScales = new Float64Array(graph.length).fill(1);
    const weights = graph.map(({ weight }) => weight).filter(Number.isFinite);
    const mean = weights.reduce((sum, weight) => sum + weight, 0) / weights.length;
    this.diagonal = graph.map(({ weight }) => (Number.isFinite(weight) ? weight / mean : 1));
    this.trim([...this.nodes]);
  }

  remove(node: number): void {
    this.trim(this.drop(node));
  }

  /**
   * Scaled until its rows and columns sum to 1, the matrix approximates a random cover of the graph
   * by cycles, and a node's diagonal entry is its chance of being left out of them.
   */
  likeliest(): number {
    const { graph, nodes, rowScales, columnScales, diagonal } = this;
    for (let round = 0; round < SCALING_ROUNDS; round++) {
      for (const node of nodes) this.scale(node, rowScales, columnScales, graph[node].needs);
      for (const node of nodes) this.scale(node, columnScales, rowScales, this.neededBy[node]);
    }
    const chance = (node: number): number =>
      Number.isFinite(graph[node].weight)
        ? rowScales[node] * diagonal[node] * columnScales[node]
        : Infinity;
    return [...nodes].reduce((best, node) => (chance(node) < chance(best) ? node : best));
  }

  private scale(
    node: number,
    own: Float64Array,
    other: Float64Array,
    ends: readonly number[],
  ): void {
    let sum = this.diagonal[node] * other[node];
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
