/** The words for what the kernel refuses. */
import { EgsaError } from '../../../core/errors.js';
import { Gauge, MAX_JSON_DEPTH, Status } from './kernels/constants.js';
import type { IngestKernel } from './kernel.js';

/** Words a place in the input: the line being read, or the start of its record. */
export type Locate = (gauge: Gauge.Line | Gauge.RecordLine) => string;

export function describeByte(byte: number): string {
  if (byte > 32 && byte < 127) return `"${String.fromCharCode(byte)}"`;
  return `byte 0x${byte.toString(16).padStart(2, '0')}`;
}

export function noComplement(byte: number): string {
  return `holds ${describeByte(byte)}, which has no complement; --both-strands is for DNA and RNA`;
}

export const COLOUR_CODE = "a terminal's colour code; write the file without colours";

export function faultError(
  status: Status,
  kernel: IngestKernel,
  locate: Locate,
  maxSequenceLength: number,
): EgsaError {
  const byte = describeByte(kernel.read(Gauge.FaultByte));
  const field = JSON.stringify(kernel.field);
  const onLine = (cause: string): EgsaError =>
    new EgsaError('input', `${locate(Gauge.Line)}: ${cause}`);
  const inRecord = (cause: string, code: 'input' | 'limit' = 'input'): EgsaError =>
    new EgsaError(code, `${locate(Gauge.RecordLine)}: ${cause}`);

  switch (status) {
    case Status.ZeroByte:
      return onLine('a zero byte, which no sequence can hold; the input is damaged or binary');
    case Status.NonAscii:
      return onLine(`a non-ASCII character (${byte}) in a sequence; remove it`);
    case Status.ColourCode:
      return onLine(COLOUR_CODE);
    case Status.DigitInSequence:
      return onLine(`the digit ${byte} in a sequence; set line numbers apart with a space`);
    case Status.HeaderInSequence:
      return onLine(`${byte} in a sequence; if files were joined, give them separately instead`);
    case Status.Remark:
      return onLine('a remark within a sequence; remove it, or start its line with ";"');
    case Status.HeaderExpected:
      return onLine(
        'a FASTQ record must start with "@"; or else the quality of the record on line ' +
          `${kernel.read(Gauge.RecordLine)} has another length than its sequence`,
      );
    case Status.CutShort:
      return inRecord('this FASTQ record is cut short: it has no quality; is the file truncated?');
    case Status.QualityLength:
      return inRecord(
        'the quality of this FASTQ record has another length than its sequence ' +
          `(${kernel.read(Gauge.OpenLength)} symbols); the record is cut short or damaged`,
      );
    case Status.NoObject:
      return onLine(`JSON Lines has an object on each line, and this one starts with ${byte}`);
    case Status.NotJson:
      return onLine(`this is not one object of valid JSON: ${byte} is out of place`);
    case Status.OpenObject:
      return onLine(
        'the line ends within its object; is the file cut short? ' +
          'JSON with an object on several lines needs jq -c first',
      );
    case Status.WrongEscape:
      return onLine('a backslash that starts no escape of JSON; is the line cut short?');
    case Status.TooDeep:
      return inRecord(`this JSON is nested more than ${MAX_JSON_DEPTH} deep`, 'limit');
    case Status.NoField:
      return onLine(`this object has no field ${field}; --field names the one to index`);
    case Status.NoString:
      return onLine(`the field ${field} is not a string`);
    case Status.FieldTwice:
      return onLine(`this object has the field ${field} twice`);
    case Status.NoComplement:
      return inRecord(`this sequence ${noComplement(kernel.read(Gauge.FaultByte))}`);
    default:
      return inRecord(
        `this sequence is longer than the limit of ${maxSequenceLength} symbols; split it`,
        'limit',
      );
  }
}
