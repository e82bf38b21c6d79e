declare module 'dicom-character-set' {
  export function convertBytes(characterSet: string, bytes: Uint8Array, options?: { vr: string }): string
}

declare module 'dcmjs/dictionary' {
  const dictionary: Record<string, { name: string; vr: string } | undefined>
  export default dictionary
}
