declare module '@cornerstonejs/codec-*/decodewasmjs' {
  export default function load(options: { print(line: string): void; printErr(line: string): void }): Promise<unknown>
}

declare module 'jpeg-lossless-decoder-js' {
  export class Decoder {
    protected yLoc: number
    protected yDim: number
    decodeUnit(...state: number[][]): number
    select7(): number
    decompress(buffer: ArrayBufferLike, offset: number, length: number): ArrayBuffer
  }
}
