/**
 * Deferred matches. Fetching text for one match at a time means waiting for memory each time. So
 * the tournament may leave an open match undecided, and only note its depth. The rows around it
 * that share as many symbols form a *cluster*: it is in the right place, but its own order and
 * LCPs are not known. Here the rows wait until their clusters are whole and have been sorted.
 *
 * No match is deferred below `leastDepth`, so no cluster spans a row with a smaller LCP.
 */
import { Row } from '../../core/kernels/rows';
import { Slots } from '../../core/kernels/slots';
import { pushGroup, sortGroups } from './groups';
import { Run } from './runs';
import { CLOSED, Note, notes, order, rowIn, rows } from './waiting';

/** Start, end and depth of each cluster. */
let clusters = Slots.at<u32>(0);

export function setUpClusters(table: Slots<u32>): void {
  clusters = table;
}

/** How many of the waiting rows cannot be joined by more. Those before `from` hold no such cut. */
export function countWhole(from: i32, count: i32, leastDepth: u32): i32 {
  for (let index = count - 1; index >= from; index--) {
    if (Row.at(rows, index).lcp < leastDepth) return index;
  }
  return 0;
}

/** Puts the first `count` waiting rows in their true order, with their true LCPs. */
export function settleRows(count: i32): void {
  const end = findClusters(count);
  for (let at = 0; at < end; at += 3) openCluster(clusters[at], clusters[at + 1], clusters[at + 2]);
  sortGroups();
  for (let at = 0; at < end; at += 3) moveIntoOrder(clusters[at], clusters[at + 1]);
}

/** Forgets the first `count` waiting rows, and moves the others up. */
export function dropRows(count: i32, leftCount: i32): void {
  memory.copy(rows, changetype<usize>(Row.at(rows, count)), leftCount * offsetof<Row>());
  memory.copy(notes, changetype<usize>(Note.at(count)), leftCount * offsetof<Note>());
}

/** Returns the end of the list. */
function findClusters(count: i32): i32 {
  let listEnd = 0;
  for (let index = 0; index < count;) {
    let depth = Note.at(index).openDepth;
    let start = index++;
    if (depth == CLOSED) continue;
    for (; index < count && Row.at(rows, index).lcp >= depth; index++) {
      depth = min(depth, Note.at(index).openDepth);
    }
    while (Row.at(rows, start).lcp >= depth) {
      const meetsCluster = listEnd > 0 && <i32>clusters[listEnd - 2] == start;
      start = meetsCluster ? clusters[(listEnd -= 3)] : start - 1;
    }
    clusters[listEnd] = start;
    clusters[listEnd + 1] = index;
    clusters[listEnd + 2] = depth;
    listEnd += 3;
  }
  return listEnd;
}

function openCluster(start: i32, end: i32, depth: u32): void {
  for (let index = start; index < end; index++) {
    const row = Row.at(rows, index);
    const note = Note.at(index);
    note.position = Run.at(row.run).position(row.identity, note.position);
    order[index] = index;
  }
  pushGroup(start, end, depth);
}

/** The LCPs are in their places already. The notes have served, and hold the rows on their way. */
function moveIntoOrder(start: i32, end: i32): void {
  for (let slot = start; slot < end; slot++) {
    const source = Row.at(rows, rowIn(slot));
    const copy = Row.at(notes, slot);
    copy.identity = source.identity;
    copy.run = source.run;
    copy.lcp = Row.at(rows, slot).lcp;
  }
  for (let slot = start; slot < end; slot++) {
    v128.store(changetype<usize>(Row.at(rows, slot)), v128.load(changetype<usize>(Note.at(slot))));
  }
}
