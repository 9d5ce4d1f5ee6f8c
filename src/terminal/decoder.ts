import { isAscii } from 'node:buffer';

const MARKS = [
  { bytes: Buffer.of(0xef, 0xbb, 0xbf), encoding: 'utf-8' },
  { bytes: Buffer.of(0xff, 0xfe), encoding: 'utf-16le' },
  { bytes: Buffer.of(0xfe, 0xff), encoding: 'utf-16be' },
];
/** Names that Node and Windows use and `TextDecoder` does not know. */
const ALIASES: Readonly<Record<string, string>> = {
  utf16le: 'utf-16le',
  ucs2: 'utf-16le',
  cp932: 'shift_jis',
  cp936: 'gbk',
  cp949: 'euc-kr',
  cp950: 'big5',
};
const NO_BYTES = Buffer.alloc(0);
const STREAM = { stream: true };

function decoderFor(encoding: string): InstanceType<typeof TextDecoder> {
  try {
    return new TextDecoder(ALIASES[encoding] ?? encoding, { ignoreBOM: true });
  } catch {
    throw new RangeError(
      `encoding '${encoding}' is unknown: expected a label such as 'utf-8', 'utf-16le' or 'windows-1252'`,
    );
  }
}

/** Turns a stream of bytes into text. A byte-order mark overrules the given encoding. */
export class Decoder {
  #decoder: InstanceType<typeof TextDecoder> | undefined;
  #utf8: boolean;
  /** The first bytes, while they may yet become a byte-order mark. */
  #opening: Buffer | undefined = NO_BYTES;
  #midCharacter = false;

  constructor(encoding?: string) {
    this.#decoder = encoding === undefined ? undefined : decoderFor(encoding);
    this.#utf8 = (this.#decoder?.encoding ?? 'utf-8') === 'utf-8';
  }

  write(chunk: Uint8Array): string {
    const bytes = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.byteLength);
    return this.#decode(this.#opening ? this.#readMark(this.#opening, bytes) : bytes);
  }

  end(): string {
    const rest = this.#decode(this.#opening ?? NO_BYTES);
    this.#opening = undefined;
    return rest + (this.#decoder?.decode() ?? '');
  }

  #readMark(earlier: Buffer, chunk: Buffer): Buffer {
    const bytes = earlier.length > 0 ? Buffer.concat([earlier, chunk]) : chunk;
    this.#opening = undefined;
    for (const mark of MARKS) {
      const shared = Math.min(bytes.length, mark.bytes.length);
      if (bytes.compare(mark.bytes, 0, shared, 0, shared) !== 0) continue;
      if (shared < mark.bytes.length) {
        this.#opening = Buffer.from(bytes);
        return NO_BYTES;
      }
      this.#decoder = decoderFor(mark.encoding);
      this.#utf8 = mark.encoding === 'utf-8';
      return bytes.subarray(shared);
    }
    return bytes;
  }

  #decode(bytes: Buffer): string {
    if (bytes.length === 0) return '';
    // Copying ASCII is several times faster than decoding it, and takes half the memory.
    if (this.#utf8 && !this.#midCharacter && isAscii(bytes)) return bytes.toString('latin1');
    this.#midCharacter = (bytes.at(-1) ?? 0) >= 0x80;
    this.#decoder ??= decoderFor('utf-8');
    return this.#decoder.decode(bytes, STREAM);
  }
}
