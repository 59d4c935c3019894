/**
 * The tournament without LCP comparison. Every match starts from the suffixes' first symbols, in
 * the prefixes that their runs have assembled, and goes on in the text. One more comparison, with
 * the last row written, gives the output LCP.
 */
import { TERMINATOR, UNKNOWN, firstCode, wordAt } from '../../core/kernels/packed';
import { Row } from '../../core/kernels/rows';
import { Slots } from '../../core/kernels/slots';
import { compareInText, earlierWins, matched } from './compare';
import { Head, advance, stageHeads, headOf } from './heads';
import { EXHAUSTED, lcpOf } from './keys';
import { runCount } from './runs';
import { Node, countMatches, leafCount } from './tournament';

const PREFIX_BYTES = 256;

/** A head's position, and the known codes of its suffix, a byte each. */
@unmanaged
class Prefix {
  position: i64;
  length: i32;

  @inline static of(run: i32): Prefix {
    return changetype<Prefix>(prefixes + run * PREFIX_BYTES);
  }

  @inline get codes(): Slots<u8> {
    return Slots.at<u8>(changetype<usize>(this) + 12);
  }
}

let prefixes: usize = 0;
/** The last row's prefix is that of one run more. */
let hasLastRow = false;
/** The LCP that the last comparison found. */
let sharedLength: u32 = 0;

/** `prefixTable` has 256 bytes for each run and for one more. */
export function startPlainTournament(prefixTable: usize): void {
  prefixes = prefixTable;
  hasLastRow = false;
  Node.at(0).run = playFirstRound(1);
}

function playFirstRound(index: i32): i32 {
  if (index >= leafCount) {
    const run = index - leafCount;
    if (run < runCount) assemble(run, stageHeads(run));
    return run;
  }
  Node.at(index).run = playFirstRound(2 * index);
  return playMatch(Node.at(index), playFirstRound(2 * index + 1));
}

export function playPlainRows(rows: usize, count: i32): void {
  let run = Node.at(0).run;
  for (let row = 0; row < count; row++) {
    const head = headOf(run);
    if (hasLastRow) isSmaller(runCount, run);
    head.copyTo(Row.at(rows, row), hasLastRow ? sharedLength : 0, run);
    keepAsLastRow(run);
    assemble(run, advance(run, head));
    for (let index = (leafCount + run) >> 1; index > 0; index >>= 1)
      run = playMatch(Node.at(index), run);
  }
  Node.at(0).run = run;
  countMatches(count);
}

function keepAsLastRow(run: i32): void {
  const prefix = Prefix.of(run);
  const copy = Prefix.of(runCount);
  for (let at = 0; at < prefix.length; at++) copy.codes[at] = prefix.codes[at];
  copy.length = prefix.length;
  copy.position = prefix.position;
  hasLastRow = true;
}

/** Prefix assembly: what the head shares with the row above stays, and its PRE is appended. */
function assemble(run: i32, head: Head): void {
  if (head.key == EXHAUSTED) return;
  const prefix = Prefix.of(run);
  let length = <i32>min<u32>(prefix.length, lcpOf(head.key));
  prefix.position = head.positionIn(run);
  for (
    ;
    length < PREFIX_BYTES - 12 && <u32>length >= head.from && <u32>length < head.to;
    length++
  ) {
    const code = firstCode(wordAt(head.origin, length));
    if (code == UNKNOWN) break;
    prefix.codes[length] = <u8>code;
  }
  prefix.length = length;
}

/** Leaves the loser in the node, and returns the winner. */
function playMatch(node: Node, run: i32): i32 {
  const waiting = node.run;
  if (!isLive(waiting)) return run;
  if (isLive(run) && isSmaller(run, waiting)) {
    return run;
  }
  node.run = run;
  return waiting;
}

function isLive(run: i32): bool {
  return run < runCount && headOf(run).key != EXHAUSTED;
}

function isSmaller(leftRun: i32, rightRun: i32): bool {
  const left = Prefix.of(leftRun);
  const right = Prefix.of(rightRun);
  const isEarlier = left.position < right.position;
  const knownCount = min(left.length, right.length);
  for (let at = 0; at < knownCount; at++) {
    const leftCode = left.codes[at];
    const rightCode = right.codes[at];
    if (leftCode == rightCode && leftCode != TERMINATOR) continue;
    sharedLength = at;
    return leftCode == rightCode ? isEarlier : leftCode < rightCode;
  }
  compareInText(min(left.position, right.position), max(left.position, right.position), knownCount);
  sharedLength = <u32>matched;
  return earlierWins() == isEarlier;
}
