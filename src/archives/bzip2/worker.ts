/** A thread that decodes blocks of bzip2. `bzip2.ts` is the other end. */
import { serve } from '../../../core/runtime/threads.js';
import { createBlockDecoder, type BlockJob, type BlockResult } from './kernel.js';

let decode: ReturnType<typeof createBlockDecoder> | undefined;

export default serve<BlockJob, BlockResult>(async (job) => (decode ??= createBlockDecoder())(job));
