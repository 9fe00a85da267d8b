/** A space as far as some of its cells are there. */
import type { Arena } from "../runtime/arena.js";
import { type Block, nodesPerCell, ownNodes, type Space } from "./space.js";

/** Some items of a block, by their places. */
function partOfBlock(arena: Arena, block: Block, places: readonly number[]): Block {
  if (places.length === block.cells.length) return block;
  const perItem = nodesPerCell(block);
  const nodes = arena.i32(places.length * perItem);
  const [from, to] = [block.nodes.view, nodes.view];
  places.forEach((place, item) =>
    to.set(from.subarray(place * perItem, (place + 1) * perItem), item * perItem),
  );
  const cells = Int32Array.from(places, (place) => block.cells[place]);
  const starts = block.polytopes?.layoutStart?.toArray();
  if (!starts) return { ...block, cells, nodes };
  const layoutStart = arena.i32(places.map((place) => starts[place]));
  return { ...block, cells, nodes, polytopes: { ...block.polytopes!, layoutStart } };
}

export class Presence {
  /** For each node, whether a cell that is there has it. */
  readonly nodes: Uint8Array;
  /** The same for a cell that is not. */
  private readonly nodesOfAbsent: Uint8Array;
  /** For each node that is both, the nodes of the cells at it that are there. */
  private readonly cellsAtWalls = new Map<number, Int32Array[]>();

  /** `cells` has a flag for each. */
  constructor(
    private readonly space: Space,
    readonly cells: Uint8Array,
  ) {
    const { cellsAtWalls } = this;
    this.nodes = new Uint8Array(space.nodeCount);
    this.nodesOfAbsent = new Uint8Array(space.nodeCount);
    this.forEachCell((cell, nodes) => {
      for (const node of nodes) (cells[cell] ? this.nodes : this.nodesOfAbsent)[node] = 1;
    });
    space.halo?.exchange(this.nodes);
    this.forEachCell((cell, nodes) => {
      for (const node of cells[cell] ? nodes : [])
        if (this.nodesOfAbsent[node])
          cellsAtWalls.set(node, [...(cellsAtWalls.get(node) ?? []), nodes.slice()]);
    });
  }

  /**
   * The cells, faces and points that are there. A face whose own cell has gone stays if the cell behind it is there,
   * and then faces out of that one. What ties two sides needs both.
   */
  within(arena: Arena, blocks: readonly Block[]): Block[] {
    return blocks.flatMap((block) => {
      const [kept, turned]: number[][] = [[], []];
      const [all, perItem, own] = [block.nodes.view, nodesPerCell(block), ownNodes(block)];
      const { dim } = block.element;
      block.cells.forEach((cell, place) => {
        const nodes = all.subarray(place * perItem, (place + 1) * perItem);
        if (dim === 0) {
          if (nodes.every((node) => this.nodes[node])) kept.push(place);
        } else if (this.cells[cell]) {
          if (perItem === own || this.hasFace(nodes.subarray(own))) kept.push(place);
        } else if (perItem === own && dim < this.space.mesh.dim && this.hasFace(nodes)) turned.push(place);
      });
      const outwards = { ...partOfBlock(arena, block, turned), normalSign: -block.normalSign };
      return [partOfBlock(arena, block, kept), outwards].filter((part) => part.cells.length > 0);
    });
  }

  /** Whether a cell that is there has the face with these nodes. */
  private hasFace(nodes: Int32Array): boolean {
    if (nodes.some((node) => !this.nodesOfAbsent[node])) return true;
    return (this.cellsAtWalls.get(nodes[0]) ?? []).some((cell) => nodes.every((node) => cell.includes(node)));
  }

  private forEachCell(visit: (cell: number, nodes: Int32Array) => void): void {
    for (const block of this.space.blocks) {
      const [nodes, perCell] = [block.nodes.view, ownNodes(block)];
      block.cells.forEach((cell, place) =>
        visit(cell, nodes.subarray(place * perCell, (place + 1) * perCell)),
      );
    }
  }
}
