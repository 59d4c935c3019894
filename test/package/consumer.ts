// A user's program. It is compiled strictly against the installed package, and then run.
import { createReadStream } from 'node:fs';
import { EgsaError, build, openIndex, verify, type BuildStats, type IndexInfo } from 'egsa';

const input = [
  { id: 'one', seq: 'GATAGA' },
  { id: 'two', seq: 'TAGAGA' },
];
const stats: BuildStats = await build({ input, output: 'from-library', memory: '256M' });
await verify('from-library');

const index = await openIndex('from-library');
const info: IndexInfo = index.info;
index.close();

const stream = createReadStream('node_modules/egsa/fixtures/example.fasta');
await build({ input: stream, output: 'from-stream' });
let named: number | undefined;
{
  using streamed = await openIndex('from-stream');
  named = streamed.sequenceNamed(streamed.name(1));
}

// @ts-expect-error An option of the wrong type must not compile.
const refusal: unknown = await build({ input, output: 'no', threads: 'two' }).catch(
  (error) => error,
);

// @ts-expect-error A type that comes from a dependency must not decay to `any`.
const format: number = info.sources[0].format;

console.log(JSON.stringify([stats.rows, format, refusal instanceof EgsaError, named]));
